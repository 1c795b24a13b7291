using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Plugins;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>
/// Finds valid settings that change nothing in their experiment. They are allowed, so that a sweep can vary what
/// decides that.
/// </summary>
internal static class UnusedSettings
{
    /// <summary>Warns of each setting that none of the experiments uses.</summary>
    public static void Warn(IEnumerable<ExperimentPlan> experiments, ILogger log)
    {
        List<string>? unused = null;
        foreach (var experiment in experiments)
        {
            var own = OfParameters(experiment).Concat(OfSolvers(experiment));
            unused = [.. own.Where(found => unused?.Contains(found) ?? true)];
            if (unused.Count == 0)
            {
                break;
            }
        }

        unused?.ForEach(found => log.LogWarning("Warning: {Unused}", found));
    }

    private static IEnumerable<string> OfParameters(ExperimentPlan experiment)
    {
        IEnumerable<string> Stated(string block, Type type, string[] used, string reason) =>
            Key.Of(type)
                .Where(key =>
                    !used.Contains(key.Name) && experiment.Document.Root.At($"{block}.{key.Name}") is not null
                )
                .Select(key => $"{block}.{key.Name} has no effect: {reason}.");

        return experiment.Settings switch
        {
            { Economy: not null } => Stated(
                "calibration",
                typeof(CalibrationOptions),
                ["daysPerYear", "dividendYield", "holdingPeriod", "existingTax", "exemptShare", "speculativeShare"],
                "an economy is not calibrated"
            ),
            { Market: { File: null, Source: null } } => Stated(
                "market",
                typeof(MarketSettings),
                [
                    "meanPrice",
                    "meanReturn",
                    "volatility",
                    "shares",
                    "turnover",
                    "tradedPrice",
                    "heldPrice",
                    "currency",
                    "dollarRate",
                ],
                "the market has no price file"
            ),
            _ => [],
        };
    }

    private static IEnumerable<string> OfSolvers(ExperimentPlan experiment)
    {
        var choices = (
            from stage in experiment.Stages.Index()
            let settings = stage.Item.Stage.Settings
            from key in Key.Of(settings.GetType())
            where key.NamesSolver
            select (Path: $"stages.{stage.Index}", key.Name, Solver: key.Property.GetValue(settings) as SolverChoice)
        ).ToList();
        var ofKeys =
            from choice in choices
            from unused in choice.Solver?.UnusedKeys ?? []
            select $"{choice.Path}.{unused.Key} has no effect: it is for \"{choice.Name}\": \"{unused.Solver}\".";
        var ofDevices =
            from choice in choices
            let reason = choice.Solver?.IgnoredDevice
            where reason is not null
            select $"{choice.Path}.device has no effect: {reason}.";
        return ofKeys.Concat(ofDevices);
    }
}
