using System.CommandLine;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>The flags of an experiment that is a costing alone.</summary>
internal sealed class TaxFlags() : StockStageFlags(Costing)
{
    private const string Costing = "costing";

    private readonly Option<string> rate = new("--rate", "--tax")
    {
        Description = "The proposals: rates that each side pays, or one side alone, as in 0.1%,20bp or buyer:0.2%.",
        HelpName = "RATES",
    };

    public override IEnumerable<Shortcut> Shortcuts { get; } =
    [
        .. Assumptions(),
        new(
            "--receipts",
            $"{Stage}.receipts",
            "What today's tax brings in a year, as in 3.8bn. All amounts are scaled to match it.",
            TypedNumbers.Count
        ),
        new("--start", $"{Stage}.forecast.start", "The first day of a forecast, as in 2028-04-01."),
        new("--years", $"{Stage}.forecast.years", "The years of a forecast, 5 by default.", TypedNumbers.Count),
        new(
            "--growth",
            $"{Stage}.forecast.growth",
            "The yearly growth of the value traded, as in 4%.",
            TypedNumbers.Rate
        ),
        new(
            "--offset",
            $"{Stage}.forecast.offset",
            "The share of a change in revenue that other taxes lose, as in 25%.",
            TypedNumbers.Rate
        ),
    ];

    public override IEnumerable<Option> Options => [rate];

    public override void Apply(ExperimentDocument document, ParseResult arguments, bool isFinal, ILogger log)
    {
        base.Apply(document, arguments, isFinal, log);
        StageList.SetRates(document, Costing, rate, arguments, isFinal, log);
        if (isFinal && document.Root.At($"{Stage}.rates") is null)
        {
            throw new InputError(
                rate.Name,
                "It is missing.",
                "Give one or more proposals, as in --rate 0.1%,buyer:0.2%."
            );
        }
    }
}
