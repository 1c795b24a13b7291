using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>The tables, finding and figure of the bootstrap and of the ratios.</summary>
internal static class UncertaintyPresentation
{
    private const string Ratios = "ratios";

    /// <summary>An interval is wide, so more digits would be noise.</summary>
    private const int Digits = 3;

    private static readonly Quantity Ratio = new(
        "riskAversionRatio",
        "Risk-aversion ratio",
        Format: NumberFormat.Exact
    );
    private static readonly Quantity RiskAversion = new("riskAversion", "First agent's risk aversion");
    private static readonly Quantity Endowment = new("endowment", "Endowment β", Format: NumberFormat.Amount);

    public static ResultTable RatiosTable(IEnumerable<RatioOutcome> outcomes) =>
        ResultTable.Of(
            Ratios,
            outcomes,
            [
                (Ratio, outcome => outcome.RiskAversionRatio),
                .. Columns(),
                (Quantities.EquilibriumPriceChange, outcome => outcome.Equilibrium?.PriceChange),
            ]
        );

    public static ResultTable ResamplesTable(IEnumerable<RatioOutcome> outcomes) =>
        ResultTable.Of("resamples", outcomes, [.. Columns()]);

    public static Presentation Of(ShownStage<UncertaintyResult> stage)
    {
        var shown = new Presentation { Title = stage.Title("Uncertainty") };
        if (stage.Typical is not { } typical)
        {
            return shown;
        }

        if (typical.Level is { } level)
        {
            shown.Tables.Add(IntervalTable(stage, level));
        }

        if (stage.IsFirstWithResults && typical.Intervals is not null)
        {
            shown.Findings.Add(stage.Spanning(Finding(stage.Results, typical), "those intervals"));
        }

        if (stage.IsFirstWithResults && PriceFinding(stage.Results, typical) is { } ofPrice)
        {
            shown.Findings.Add(stage.Spanning(ofPrice, "those ratios"));
        }

        shown.Tables.Add(RatioTable(stage, typical));
        shown.Figures.Add(
            new Figure(
                $"{stage.Name}-ratios",
                "The liquidity premium by risk-aversion ratio",
                "The market is calibrated anew at each ratio.",
                Ratio,
                Quantities.LiquidityPremium,
                Ordered(stage, Ratios, Ratio, Quantities.LiquidityPremium)
            )
        );
        AssumptionPresentation.AddTo(shown, stage, typical);
        return shown;
    }

    /// <summary>A curve for each cost, from left to right in whatever order the settings have its points.</summary>
    public static Curve[] Ordered(ShownStage<UncertaintyResult> stage, string table, Quantity x, Quantity y) =>
        [.. stage.Cases.Select(@case => new Curve(@case.Name, @case.Style, @case.Points(table, x, y).Order()))];

    /// <summary>Each headline quantity, and where it stands among the outcomes.</summary>
    private static (Quantity Quantity, Func<Outcomes<T>, T> Read)[] Listed<T>() =>
        [
            (Quantities.MeanReturn, outcomes => outcomes.MeanReturn),
            (Quantities.Volatility, outcomes => outcomes.Volatility),
            (RiskAversion, outcomes => outcomes.RiskAversion),
            (Endowment, outcomes => outcomes.Endowment),
            (Quantities.CostScale, outcomes => outcomes.CostScale),
            (Quantities.Turnover, outcomes => outcomes.Turnover),
            (Quantities.ReturnStd, outcomes => outcomes.ReturnStd),
            (Quantities.WelfareLoss, outcomes => outcomes.WelfareLoss),
            (Quantities.PriceAdjustment, outcomes => outcomes.PriceAdjustment),
            (Quantities.VolatilityAdjustment, outcomes => outcomes.VolatilityAdjustment),
            (Quantities.LiquidityPremium, outcomes => outcomes.LiquidityPremium),
        ];

    private static IEnumerable<(Quantity, Func<RatioOutcome, double?>)> Columns()
    {
        foreach (var (quantity, read) in Listed<double>())
        {
            yield return (quantity, outcome => read(outcome));
        }
    }

    private static TextTable IntervalTable(ShownStage<UncertaintyResult> stage, double level)
    {
        var table = stage.Table($"Bootstrap intervals, {Words.Exact(100 * level)}%");
        foreach (var (quantity, read) in Listed<Interval>())
        {
            var rough = quantity.In(stage.Currency) with { Digits = Digits };
            string Ends(Interval interval) => $"{rough.Show(interval.Low)} to {rough.Show(interval.High)}";
            table.Row(rough.Heading(), result => result.Intervals is null ? null : Ends(read(result.Intervals)));
        }

        return table
            .Row("Resamples with no positive mean return", result =>
                $"{result.NonPositiveResamples} of {result.Resamples}"
            )
            .Build();
    }

    private static TextTable RatioTable(ShownStage<UncertaintyResult> stage, UncertaintyResult typical)
    {
        var table = stage.Table($"By risk-aversion ratio, over {Words.Days(typical.Horizon)}");
        void AddRows(Quantity quantity, Func<RatioOutcome, double?> value)
        {
            var rough = quantity.In(stage.Currency) with { Digits = Digits };
            foreach (var (index, outcome) in typical.Ratios.Index())
            {
                var label = $"{rough.Heading()}, ratio {Ratio.Show(outcome.RiskAversionRatio)}";
                table.Row(label, result => rough.Show(value(result.Ratios[index])));
            }
        }

        AddRows(Quantities.VolatilityAdjustment, outcome => outcome.VolatilityAdjustment);
        AddRows(Quantities.LiquidityPremium, outcome => outcome.LiquidityPremium);
        if (typical.Ratios.Any(outcome => outcome.Equilibrium is not null))
        {
            table.Section(
                $"A further tax of {Words.Exact(100 * typical.AddedTax)}% on each side, on a perpetual stock"
            );
            AddRows(Quantities.EquilibriumPriceChange, outcome => outcome.Equilibrium?.PriceChange);
        }

        return table.Build();
    }

    private static string? PriceFinding(IReadOnlyList<UncertaintyResult> results, UncertaintyResult typical)
    {
        var solved = results
            .SelectMany(result => result.Ratios)
            .Where(outcome => outcome.Equilibrium is not null)
            .ToList();
        var price = Quantities.EquilibriumPriceChange.Change(
            "the share price",
            solved.Select(outcome => outcome.Equilibrium?.PriceChange)
        );
        return solved.Count == 0
            ? null
            : $"At a risk-aversion ratio of {Ratio.Range(solved.Select(outcome => outcome.RiskAversionRatio))}, "
                + $"a further tax of {Words.Exact(100 * typical.AddedTax)}% on each side would {price} in equilibrium.";
    }

    private static string Finding(IReadOnlyList<UncertaintyResult> results, UncertaintyResult typical)
    {
        var premia = results.Select(result => result.Intervals?.LiquidityPremium);
        var range = Quantities.LiquidityPremium.Range(
            premia.SelectMany(premium => new[] { premium?.Low, premium?.High })
        );
        return $"Resampling the prices puts the liquidity premium over {Words.Days(typical.Horizon, "trading ")} "
            + $"at {range} "
            + $"({Words.Exact(100 * typical.Level)}% intervals). "
            + $"{typical.NonPositiveResamples} of {typical.Resamples} resamples had no positive mean return.";
    }
}
