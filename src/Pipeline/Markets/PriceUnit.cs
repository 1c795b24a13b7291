using AssetPricing.Data;
using AssetPricing.Data.Rows;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Markets;

/// <summary>The unit of a market's prices, and its worth in US dollars. Neither is ever guessed.</summary>
internal sealed class PriceUnit
{
    /// <summary>No stable currency has moved so far, while a sub-unit is 100 times off.</summary>
    private const double LargestRateGap = 30;

    private readonly ExperimentPlan experiment;

    /// <param name="reading">Null if the experiment states the market's figures.</param>
    /// <param name="inRows">The currency that the rows state, if any.</param>
    public PriceUnit(ExperimentPlan experiment, Reading? reading, string? inRows)
    {
        this.experiment = experiment;
        var settings = experiment.Settings.Market!;
        Code = settings.Currency is { } stated ? Currencies.Standard(stated) : inRows;
        var hundredth = Code is null ? null : Currency.hundredth(Currency.mainUnit(Code))?.Value;
        if (hundredth is not null && reading is { HasMixedUnits: true })
        {
            throw experiment.Document.Error(
                "market",
                $"By the money traded, some of its prices are in {Words.Currency(hundredth)} and others are not.",
                $"Convert them to one unit, or pick one stock with {Phrases.Option("ticker")}."
            );
        }

        if (hundredth is not null && hundredth != Code && reading is { PricesAreInHundredths: true })
        {
            Note =
                $"The prices are said to be in {Code}, but the money beside them shows that they are in "
                + $"{Words.Currency(hundredth)}, and they were taken so.";
            Code = hundredth;
        }

        var usual = Code is null ? null : Currency.dollarRate(Code)?.Value;
        if (settings.DollarRate / usual is > LargestRateGap or < 1 / LargestRateGap)
        {
            throw experiment.Document.Error(
                "market.dollarRate",
                $"The prices are in {Words.Currency(Code!)}, of which one was worth about "
                    + $"{Words.Number(usual!.Value, 3)} "
                    + $"US dollars in {Currency.RatesYear}, and not {Words.Exact(settings.DollarRate!.Value)}.",
                "Give --dollar-rate for one unit of the prices, or leave it out."
            );
        }

        DollarRate = settings.DollarRate ?? usual;
    }

    /// <summary>Null if nothing states it.</summary>
    public string? Code { get; }

    /// <summary>The US dollars for one unit, if they are known.</summary>
    public double? DollarRate { get; }

    /// <summary>Where the file overruled what it was said to be in, a warning of that.</summary>
    public string? Note { get; }

    /// <summary>The rate, for an estimate of costs.</summary>
    public double NeededDollarRate =>
        DollarRate
        ?? throw (
            Code is not null && Currency.recognise(Code) is not null
                ? experiment.Document.Error(
                    "market",
                    $"Its prices are in {Code}, which has no stable rate, and estimating costs needs dollars.",
                    $"Give the US dollars for one unit of the prices with {Phrases.Option("dollar-rate")}, "
                        + "or state a cost."
                )
                : experiment.Document.Error(
                    "market",
                    (
                        Code is null
                            ? "Nothing states the currency of its prices"
                            : $"{Phrases.Quote(Code)} names no one currency"
                    ) + ", and the estimate of trading costs depends on it.",
                    $"Give its code with {Phrases.Option("currency")}, as in USD, JPY, or GBp for pence. "
                        + "Or give --dollar-rate, or state a cost."
                )
        );
}
