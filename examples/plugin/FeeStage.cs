using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using Microsoft.Extensions.Logging;

namespace ExamplePlugin;

/// <summary>Finds the fee that earns the most, and what it does to the price. Buyer and seller both pay it.</summary>
public sealed class FeeStage(ILogger<FeeStage> log) : IStage<FeeStage.Settings, FeeStage.Result>
{
    private const string FeesTable = "fees";

    private static readonly Quantity Fee = new("fee", "Fee", "currency a share", NumberFormat.Exact);
    private static readonly Quantity Revenue = new("revenue", "Fee revenue", "currency a day", NumberFormat.Amount, 3);

    public IEnumerable<Headline> Headlines => [Headline.Of<Result>(Revenue, result => result.Revenue)];

    public StageResult<Result> Run(Settings settings, StageContext context)
    {
        TradingCost CostWith(double fee) => context.Cost.Plus(TradingCost.Proportional(fee));

        var rows = new List<Row>();
        foreach (var fee in settings.Fees.Order())
        {
            var turnover = context.SolveLongRun(CostWith(fee)).Turnover;
            rows.Add(new Row(fee, turnover, Revenue: 2 * fee * turnover));
            context.ReportProgress((double)rows.Count / (settings.Fees.Length + 1));
        }

        var best = rows.MaxBy(row => row.Revenue)!;
        log.LogInformation("The best fee for {Cost} is {Fee}.", context.CaseName, best.Fee);
        var solved = context.SolveFiniteHorizon(new() { Horizon = settings.Horizon, Cost = CostWith(best.Fee).Core });
        var table = ResultTable.Of(
            FeesTable,
            rows,
            (Fee, row => row.Fee),
            (Quantities.Turnover, row => row.Turnover),
            (Revenue, row => row.Revenue)
        );
        return new(new Result(best.Fee, best.Revenue, solved.LiquidityPremium)) { Tables = [table] };
    }

    public Presentation Show(ShownStage<Result> stage)
    {
        var table = stage
            .Table("The best fee")
            .Row(Fee, result => result.BestFee)
            .Row(Revenue, result => result.Revenue)
            .Row(Quantities.LiquidityPremium, result => result.LiquidityPremium);
        var curves = stage.Curves(FeesTable, Fee, Revenue);
        var figure = new Figure($"{stage.Name}-revenue", "Revenue by fee", "Both sides pay.", Fee, Revenue, curves);
        var revenue = Revenue.Range(stage.Results.Select(result => result.Revenue));
        return new Presentation
        {
            Findings = stage.Results.Count > 0 ? [$"The best fee earns the exchange {revenue} a day."] : [],
            Tables = [table.Build()],
            Figures = [figure],
            WhatIf = stage.Cases.Select(Choices).FirstOrDefault(choices => choices is not null),
        };
    }

    /// <summary>
    /// A slider for the fee, which starts at the best one. Each row has a fee, its revenue and its turnover.
    /// </summary>
    private static WhatIf? Choices(CaseOutcome<Result> outcome) =>
        (outcome.Result, outcome.Table(FeesTable)) is ({ } result, { } fees)
            ? new(
                [new Control(Fee, result.BestFee)],
                [Revenue, Quantities.Turnover],
                [.. fees.Rows.Select(row => new double?[] { row[0], row[2], row[1] })]
            )
            : null;

    public sealed class Settings
    {
        [Length(1, 100), Range(1e-9, 1e3), Description("The fees to compare, in currency a share.")]
        public required double[] Fees { get; init; }

        [Horizon, Description("Trading days over which the liquidity premium is solved.")]
        public double Horizon { get; init; } = 5;
    }

    /// <summary>The stage's fields in results.json.</summary>
    public sealed record Result(double BestFee, double Revenue, double? LiquidityPremium);

    private sealed record Row(double Fee, double Turnover, double Revenue);
}
