using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;

namespace ExamplePlugin;

/// <summary>
/// Over a short horizon T nobody has time to trade, and the return is the mean of γⁿσ(σφⁿ + βⁿW) at the starting
/// positions. To first order in T, the price falls by T times that return's excess over the frictionless one, and the
/// volatility by T times its slope in W.
/// </summary>
public sealed class ShortHorizonSolver : ISolver<ShortHorizonSolver.Settings>
{
    /// <summary>It takes two agents with permanent needs, who pay the same cost.</summary>
    public IEnumerable<Feature> Covers => [Feature.NonQuadraticCost];

    public SolverResult Solve(Settings settings, SolverContext context)
    {
        var (agents, volatility, horizon) = (context.Stage.Agents, context.Stage.Volatility, context.Horizon);
        if (horizon > settings.LongestHorizon || context.Stage.Cost.Spread > 0)
        {
            return new()
            {
                Status = StageStatus.NotApplicable,
                Message =
                    $"It covers a cost with no spread, and up to {settings.LongestHorizon} days. Use the solver auto.",
            };
        }

        var aggregate = 1 / agents.Sum(agent => 1 / agent.RiskAversion);
        var excess =
            volatility
            * volatility
            * (agents.Average(agent => agent.RiskAversion * agent.Position) - (aggregate * context.Stage.Shares));
        var slope =
            volatility
            * (
                agents.Average(agent => agent.RiskAversion * agent.Endowment)
                - (aggregate * agents.Sum(agent => agent.Endowment))
            );
        var volatilityAdjustment = context.EndogenousVolatility ? -slope * horizon : 0;

        // The extra volatility, which fades linearly, earns a risk premium of its own.
        var premium = aggregate * context.Stage.Shares * volatility * volatilityAdjustment;
        return new() { PriceAdjustment = -(excess + premium) * horizon, VolatilityAdjustment = volatilityAdjustment };
    }

    public sealed class Settings
    {
        [
            Range(0.0, 20.0, MinimumIsExclusive = true),
            Description("The longest horizon, in days, at which to trust the expansion.")
        ]
        public double LongestHorizon { get; init; } = 2;
    }
}
