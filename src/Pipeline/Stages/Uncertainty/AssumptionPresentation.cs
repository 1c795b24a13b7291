using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>The tables, findings and figures of the assumed cost and of the elasticity of volume.</summary>
internal static class AssumptionPresentation
{
    private static readonly Quantity Cost = Quantity.Percent("proportionalCost", "Assumed cost", "of the price");
    private static readonly Quantity Elasticity = Quantities.VolumeElasticity with { Format = NumberFormat.Exact };
    private static readonly Quantity RevenueChange = Quantity.Amount(
        "revenueChange",
        "Added revenue",
        "currency a day"
    );
    private static readonly Quantity WelfareChange = RevenueChange with { Key = "netWelfareChange" };

    private static readonly Varied[] Both =
    [
        new("costs", Cost, result => result.ProportionalCosts, outcome => outcome.ProportionalCost),
        new("elasticities", Elasticity, result => result.Elasticities, outcome => outcome.VolumeElasticity),
    ];

    public static IEnumerable<ResultTable> CsvTables(UncertaintyResult result) =>
        from varied in Both
        where varied.Outcomes(result).Count > 0
        select ResultTable.Of(
            varied.Name,
            varied.Outcomes(result),
            (Cost, outcome => outcome.ProportionalCost),
            (Elasticity, outcome => outcome.VolumeElasticity ?? outcome.OwnElasticity),
            (Quantities.WelfareLoss, outcome => outcome.WelfareLoss),
            (Quantities.TurnoverChange, outcome => outcome.TurnoverChange),
            (RevenueChange, outcome => outcome.RevenueChange),
            (WelfareChange, outcome => outcome.NetWelfareChange),
            (Quantities.PriceAdjustment, outcome => outcome.PriceAdjustment),
            (Quantities.VolatilityAdjustment, outcome => outcome.VolatilityAdjustment),
            (Quantities.LiquidityPremium, outcome => outcome.LiquidityPremium),
            (Quantities.CapitalisedPriceChange, outcome => outcome.Capitalised?.PriceChange),
            (Quantities.EquilibriumPriceChange, outcome => outcome.Equilibrium?.PriceChange)
        );

    public static void AddTo(Presentation shown, ShownStage<UncertaintyResult> stage, UncertaintyResult typical)
    {
        var tax = $"a further tax of {Words.Exact(100 * typical.AddedTax)}% on each side";
        foreach (var varied in Both.Where(varied => varied.Outcomes(typical).Count > 0))
        {
            if (stage.IsFirstWithResults && Finding(stage, varied, tax) is { } finding)
            {
                shown.Findings.Add(stage.Spanning(finding, "those values"));
            }

            shown.Tables.Add(Table(stage, typical, varied, tax));
            shown.Figures.Add(
                new Figure(
                    $"{stage.Name}-{varied.Name}",
                    $"The revenue of {tax} by {varied.Noun}",
                    "The market is calibrated anew at each point.",
                    varied.Quantity,
                    RevenueChange,
                    UncertaintyPresentation.Ordered(stage, varied.Name, varied.Quantity, RevenueChange)
                )
            );
        }
    }

    private static TextTable Table(
        ShownStage<UncertaintyResult> stage,
        UncertaintyResult typical,
        Varied varied,
        string tax
    )
    {
        var table = stage.Table($"By {varied.Noun}");
        void AddRows(Quantity quantity, Func<AssumptionOutcome, double?> value)
        {
            string Cell(AssumptionOutcome outcome) =>
                value(outcome) is { } number ? quantity.Show(number) : WithoutValue(outcome.Status);

            table.Section(quantity.Heading());
            foreach (var (index, outcome) in varied.Outcomes(typical).Index())
            {
                var label = varied.Value(outcome) is { } stated
                    ? $"at {varied.Quantity.Show(stated)}"
                    : "at the model's own";
                table.Row(label, result => Cell(varied.Outcomes(result)[index]));
            }
        }

        void AddIfKnown(Quantity quantity, Func<AssumptionOutcome, double?> value)
        {
            if (varied.Outcomes(typical).Any(outcome => value(outcome) is not null))
            {
                AddRows(quantity, value);
            }
        }

        AddRows(Quantities.LiquidityPremium, outcome => outcome.LiquidityPremium);
        AddRows(Quantities.TurnoverChange with { Label = $"Turnover under {tax}" }, outcome => outcome.TurnoverChange);
        AddRows(RevenueChange.In(stage.Currency), outcome => outcome.RevenueChange);
        AddIfKnown(Quantities.CapitalisedPriceChange, outcome => outcome.Capitalised?.PriceChange);
        AddIfKnown(Quantities.EquilibriumPriceChange, outcome => outcome.Equilibrium?.PriceChange);

        return table.Build();
    }

    private static string WithoutValue(StageStatus status) =>
        status == StageStatus.NotApplicable ? "out of reach" : "not solved";

    private static string? Finding(ShownStage<UncertaintyResult> stage, Varied varied, string tax)
    {
        var solved = stage
            .Results.SelectMany(varied.Outcomes)
            .Where(outcome => outcome.Status == StageStatus.Ok && varied.Value(outcome) is not null)
            .ToList();
        if (solved.Count == 0)
        {
            return null;
        }

        var premium = Quantities.LiquidityPremium.Range(solved.Select(outcome => outcome.LiquidityPremium));
        var turnover = Quantities.TurnoverChange.Change("turnover", solved.Select(outcome => outcome.TurnoverChange));
        var revenue = RevenueChange
            .In(stage.Currency)
            .Change("revenue", solved.Select(outcome => outcome.RevenueChange), stage.InMainUnit("a day"));
        var changes = solved.ConvertAll(outcome => outcome.Equilibrium?.PriceChange);
        var price = changes.Exists(change => change is not null)
            ? $" In equilibrium it would {Quantities.EquilibriumPriceChange.Change("the share price", changes)}."
            : "";
        return $"At an {varied.Noun} of {varied.Quantity.Range(solved.Select(varied.Value))}, "
            + $"the liquidity premium over {Words.Days(stage.Typical!.Horizon, "trading ")} is {premium}, "
            + $"and {tax} would {turnover} and {revenue}.{price}";
    }

    /// <summary>An assumption that is varied.</summary>
    /// <param name="Name">Its CSV table and its figure.</param>
    /// <param name="Quantity">What is varied.</param>
    /// <param name="Outcomes">Its list in a result.</param>
    /// <param name="Value">Its value in an outcome.</param>
    private sealed record Varied(
        string Name,
        Quantity Quantity,
        Func<UncertaintyResult, IReadOnlyList<AssumptionOutcome>> Outcomes,
        Func<AssumptionOutcome, double?> Value
    )
    {
        public string Noun => Quantity.Label.ToLowerInvariant();
    }
}
