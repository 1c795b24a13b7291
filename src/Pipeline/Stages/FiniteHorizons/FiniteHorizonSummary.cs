using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.FiniteHorizons;

/// <summary>The table and the finding of a finite horizon.</summary>
internal static class FiniteHorizonSummary
{
    /// <summary>An experiment may compare many horizons. The findings state only the first few.</summary>
    private const int MostFindings = 3;

    private static readonly Quantity Price = new("price", "Price", "currency", Digits: 7);
    private static readonly Quantity Loss = new("loss", "Loss on fresh paths", Digits: 2);
    private static readonly Quantity Iterations = new("iterations", "Iterations", Format: NumberFormat.Exact);

    public static TextTable Table(ShownStage<FiniteHorizonResult> stage)
    {
        var days = stage.Typical is { } typical ? Words.Days(typical.Horizon) : "a finite horizon";
        var held = stage.Typical?.Volatility == VolatilityMode.Exogenous ? ", at fixed volatility" : "";
        return stage
            .Table($"Equilibrium over {days}{held}")
            .Row("Solver", result => result.Solver)
            .Row("Changes", result => result.Changes is { } changes ? ChangeChoice.InWords(changes) : null)
            .Row(Price, result => result.InitialPrice)
            .Row(Quantities.PriceAdjustment, result => result.PriceAdjustment)
            .Row(Quantities.ErrorEstimate, result => result.ErrorEstimate?.PriceAdjustment)
            .Row(Quantities.Volatility, result => result.InitialVolatility)
            .Row(Quantities.VolatilityAdjustment, result => result.VolatilityAdjustment)
            .Row(Quantities.ErrorEstimate, result => result.ErrorEstimate?.VolatilityAdjustment)
            .Row(Quantities.VolatilityChange, VolatilityChange)
            .Row(Quantities.Return, result => result.InitialReturn)
            .Row(Quantities.LiquidityPremium, result => result.LiquidityPremium)
            .Row(Loss, result => result.Loss)
            .Row(Iterations, result => result.Iterations)
            .Build();
    }

    public static IEnumerable<string> Findings(ShownStage<FiniteHorizonResult> stage)
    {
        // Several solvers on one question say the same thing, so the stage with the most costs speaks for them.
        var speakers = stage
            .Alike.Where(other => other.Results is [{ Volatility: VolatilityMode.Endogenous }, ..])
            .GroupBy(other => Question(other.Results[0]))
            .Select(same => same.MaxBy(other => other.Results.Count)!)
            .Take(MostFindings)
            .ToList();
        if (!speakers.Contains(stage))
        {
            return [];
        }

        var results = stage.Results;
        var setting = Setting(results[0]);
        var needsName = speakers.Count(other => Setting(other.Results[0]) == setting) > 1;
        var rough = Quantities.PriceAdjustment with { Digits = 3 };
        var price = rough.Change("the price", results.Select(result => result.PriceAdjustment), stage.InCurrency());
        var premium = Quantities.LiquidityPremium.Range(results.Select(result => result.LiquidityPremium));
        var volatility = Quantities.VolatilityChange.Change("its volatility", results.Select(VolatilityChange));
        return
        [
            stage.Spanning(
                $"Over {setting}{(needsName ? $" ({stage.Name})" : "")}, trading costs {price}, "
                    + $"a liquidity premium of {premium} a year. They {volatility}."
            ),
        ];
    }

    private static double? VolatilityChange(FiniteHorizonResult result)
    {
        var frictionless = result.InitialVolatility - result.VolatilityAdjustment;
        return frictionless == 0 ? null : result.VolatilityAdjustment / frictionless;
    }

    private static (double, string?, RandomFactor?, RandomFactor?) Question(FiniteHorizonResult result) =>
        (result.Horizon, result.Dividend?.ToJsonString(), result.LiquidityFactor, result.VolatilityFactor);

    private static string Setting(FiniteHorizonResult result) =>
        Words.Days(result.Horizon, "trading ")
        + (result.LiquidityFactor, result.VolatilityFactor) switch
        {
            (null, null) => "",
            (_, null) => " with random liquidity",
            (null, _) => " with random volatility",
            _ => " with random liquidity and volatility",
        };
}
