using static AssetPricing.Learning.Tests.FadingSupport;
using static AssetPricing.Learning.Tests.FieldSupport;

namespace AssetPricing.Learning.Tests;

/// <summary>Both network solvers on slow and fast fading, long horizons, many agents and factors.</summary>
[Trait("Category", "Slow")]
public sealed class FadingTargetTests
{
    [SlowTheory]
    [InlineData(2, 0.1, 20)]
    [InlineData(2, 10, 20)]
    [InlineData(2, 0.1, 2520)]
    [InlineData(1.5, 0.1, 20)]
    [InlineData(1.5, 1, 252)]
    [InlineData(1.5, 0.035, 252)]
    public void The_field_solver_matches_Riccati_and_the_grid(double exponent, double reversion, double horizon)
    {
        var model = exponent == 2 ? Quadratic(reversion, horizon) : Power(reversion, horizon);
        var solved = Solve(model, new());
        var exact = Exact(model);
        Near(exact, solved, 0.001);
        Honest(exact, solved);
    }

    /// <summary>The deep solver's tolerance allows for the bias of its forty Euler steps.</summary>
    [SlowTheory]
    [InlineData("field", 0.005)]
    [InlineData("deep", 0.04)]
    public void Stated_endowments_match_the_grid(string solver, double relative)
    {
        var solved =
            solver == "field" ? Solve(Curved(), Small) : Support.DeepSolutionOf(Curved(), new() { Iterations = 1500 });
        var (price, volatility) = Exact(Curved());
        Support.Near(price, solved.Initial.PriceAdjustment, relative);
        Support.Near(volatility, solved.Initial.VolatilityAdjustment, relative);
    }

    [SlowTheory]
    [InlineData(2)]
    public void One_agent_against_clones_gives_the_price_of_a_pair(int clones)
    {
        var solved = Solve(WithFading(Reversion, UnlikeAgents.OneAgainstClones(Power(), clones)), new());
        Near(PowerReference, solved, 0.005);
        Honest(PowerReference, solved);
    }

    /// <summary>The needs do not cancel, so what the factor adds to the frictionless price depends on z.</summary>
    [SlowTheory]
    [InlineData(0.3)]
    public void A_constant_volatility_factor_gives_the_market_with_that_volatility(double level)
    {
        var model = Lopsided(horizon: 20);
        var given = model.Economy;
        var scaled = new Economy(given.Volatility * Math.Exp(level), given.Shares, given.Price, given.Agents);
        var exact = Solving
            .ByRiccati(WithFading(Reversion, Solving.Over(20, scaled, model.TaxedCost)))
            .OrThrow()
            .Initial;

        var factor = FactorModule.startingAt(level, FactorModule.volatility(0, 0, 0));
        var solved = Solve(MarketModule.withFactor(factor, model), Small);
        Near(Adjustments(exact), solved, 0.001);
        Support.Near(exact.Volatility, solved.Initial.Volatility, 1e-4);
    }

    [SlowTheory]
    [InlineData(DeepEngine.Torch, 0.2, 5, 3, Skip = LibTorch.Missing)]
    [InlineData(DeepEngine.Fused, 1, 20, 40)]
    public void Each_deep_engine_meets_the_exact_Euler_values(
        DeepEngine engine,
        double reversion,
        double horizon,
        int steps
    )
    {
        var model = Quadratic(reversion, horizon);
        var settings = Support.Small(engine, 1100) with { Steps = steps, Batch = 128 };
        Support.Near(SeededMarkets.ExactEuler.solve(steps, model).OrThrow(), Support.Solve(model, settings), 0.01);
    }
}
