using System.Globalization;
using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using MathNet.Numerics;

namespace AssetPricing.Pipeline.Stages.LongRuns;

/// <summary>Turnover, welfare loss and return variation, far from any horizon.</summary>
internal sealed class LongRunStage : IStage<NoSettings, LongRunResult>
{
    private const string CostTable = "cost";

    private static readonly Quantity HalfWidth = Quantity.Amount("noTradeHalfWidth", "No-trade half-width", "shares");
    private static readonly Quantity Density = new("density", "Probability density");
    private static readonly Quantity MarginalCost = new("marginalCost", "Marginal cost", "currency a share");
    private static readonly Quantity DailyCost = new("cost", "Cost", "currency a day", NumberFormat.Amount);
    private static readonly Quantity AmountError = Quantities.ErrorEstimate with { Format = NumberFormat.Amount };

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<LongRunResult>(Quantities.Turnover, result => result.Turnover),
            Headline.Of<LongRunResult>(Quantities.WelfareLoss, result => result.WelfareLoss),
        ];

    public StageResult<LongRunResult> Run(NoSettings settings, StageContext context)
    {
        var solved = context.ObservedLongRun();
        var result = new LongRunResult
        {
            FrictionlessReturn = solved.FrictionlessReturn,
            Turnover = solved.Turnover,
            TotalTurnover = solved.Turnover.Value + context.ExemptTurnover(),
            VolumeElasticity = context.VolumeElasticity(),
            StateStd = solved.ImbalanceStd,
            ReturnStd = solved.ReturnStd,
            WelfareLoss = solved.WelfareLoss,
            NoTradeHalfWidth = solved.NoTradeHalfWidth,
            ErrorEstimate = solved.IsOnGrid
                ? new LongRunErrors(solved.Turnover.Error.Value, solved.WelfareLoss.Error.Value)
                : null,
        };
        return new(result) { Tables = solved.Turnover > 0 ? [PolicyTable(solved), CostCurve(solved)] : [] };
    }

    public Presentation Show(ShownStage<LongRunResult> stage)
    {
        var table = stage
            .Table("Long run")
            .Row(Quantities.Turnover, result => result.Turnover)
            .Row(AmountError, result => result.ErrorEstimate?.Turnover)
            .Row(Quantities.TotalTurnover, result => result.TotalTurnover)
            .Row(Quantities.VolumeElasticity.Heading(), result =>
                result.VolumeElasticity?.ToString("F3", CultureInfo.InvariantCulture)
            )
            .Row(Quantities.WelfareLoss, result => result.WelfareLoss)
            .Row(AmountError, result => result.ErrorEstimate?.WelfareLoss)
            .Row(Quantities.MeanReturn, result => result.FrictionlessReturn)
            .Row(Quantities.ReturnStd, result => result.ReturnStd)
            .Row(Quantities.ImbalanceStd, result => result.StateStd)
            .Row(HalfWidth, result => result.NoTradeHalfWidth > 0 ? result.NoTradeHalfWidth : null);
        var shown = new Presentation { Tables = { table.Build() } };
        if (stage.IsFirstWithResults)
        {
            shown.Findings.Add(stage.Spanning(Finding(stage.Results, stage.Currency)));
            shown.Figures.Add(
                new Figure(
                    "costs",
                    "The cost functions",
                    "What an agent pays to trade at a steady rate, up to four times the mean turnover.",
                    Quantities.TradingRate,
                    DailyCost,
                    stage.Curves(CostTable, Quantities.TradingRate, DailyCost)
                )
            );
        }

        return shown;
    }

    private static string Finding(IReadOnlyList<LongRunResult> results, string? currency)
    {
        var turnover = Quantities.Turnover.Range(results.Select(result => result.Turnover));
        var loss = Quantities.WelfareLoss.In(currency).Range(results.Select(result => result.WelfareLoss));
        var amount = currency is null
            ? $"{loss} a day, in currency,"
            : $"{Words.Money(loss, Words.MainUnit(currency))} a day";
        var exempt = results[0].TotalTurnover is null ? "" : " beside the exempt volume";
        return $"In the long run {turnover} shares change hands a day{exempt}, and the agents lose {amount} "
            + "through costs paid and risks left unshared.";
    }

    /// <summary>
    /// The stationary density, trading rate and return, within four standard deviations of the imbalance.
    /// </summary>
    private static ResultTable PolicyTable(LongRunSolution solved) =>
        ResultTable.Of(
            "policy",
            Generate.LinearSpaced(241, -4 * solved.ImbalanceStd, 4 * solved.ImbalanceStd),
            (Quantities.Imbalance, state => state),
            (Density, state => solved.Density(state)),
            (Quantities.TradingRate, state => solved.TradingRate(state)),
            (MarginalCost, state => solved.MarginalCost(state)),
            (Quantities.Return, state => solved.FrictionlessReturn + solved.ReturnAdjustment(state))
        );

    private static ResultTable CostCurve(LongRunSolution solved) =>
        ResultTable.Of(
            CostTable,
            Generate.LinearSpaced(81, 0, 4 * solved.Turnover),
            (Quantities.TradingRate, rate => rate),
            (DailyCost, rate => solved.Market.TaxedCost.Value(rate)),
            (MarginalCost, rate => solved.Market.TaxedCost.Marginal(rate))
        );
}
