using static AssetPricing.Learning.Tests.FieldSupport;

namespace AssetPricing.Learning.Tests;

public class FieldAccuracyTests
{
    [Theory]
    [InlineData(20, 0.005)]
    [InlineData(2520, 0.02)]
    public void A_small_network_matches_the_grid_at_short_and_long_horizons(double horizon, double relative)
    {
        var solved = Solve(Paper.Power(horizon), Small);
        var exact = Exact(Paper.Power(horizon));
        Near(exact, solved, relative);
        Honest(exact, solved);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void The_error_estimate_is_honest_on_drawn_markets(int seed) =>
        Honest(Exact(Drawn(seed)), FieldSolver.Train(Drawn(seed), Small, new()).Solution.Solution);

    /// <summary>The price and return are the Riccati equations', as in the core's RiccatiTests.</summary>
    [Fact]
    public void Ten_agents_with_a_quadratic_cost_get_the_exact_price_volatility_and_return()
    {
        var solved = Solve(Paper.Many(10, 2), Tiny with { Samples = 2048 });
        Near(Exact(Paper.Many(10, 2)), solved, 0.01);
        Support.Near(0.36115563, solved.Initial.Price, 1e-4);
        Honest(Exact(Paper.Many(10, 2)), solved);
        Support.Near(0.21579970, solved.Initial.Return, 0.01);
    }

    /// <summary>One pair's adjustments come from two prototypes, as in the core's GridAccuracyTests.</summary>
    [Fact]
    public void Two_identical_pairs_with_twice_the_supply_give_the_price_of_one_pair() =>
        Near((-0.0321768, 0.0344700), Solve(Paper.TwoPairs(), Small with { Rounds = 4 }), 0.02);

    [Fact]
    public void One_agent_against_many_small_ones_gives_the_price_of_a_pair()
    {
        var pair = Paper.Power(5);
        var solved = Solve(UnlikeAgents.OneAgainstClones(pair, 6), Tiny with { Units = 96, Samples = 2048 });
        Near(Exact(pair), solved, 0.01);
        Honest(Exact(pair), solved);
    }

    /// <summary>The frictionless price starts at the economy's 124.11 by definition.</summary>
    [Fact]
    public void Factors_without_noise_give_the_Riccati_solution_with_changing_coefficients()
    {
        var solved = Solve(WithNoiselessFactors(20), Small with { Units = 320, Samples = 4000 });
        Near(NoiselessReference(20), solved, 0.002);
        Honest(NoiselessReference(20), solved);
        Assert.Equal(124.11, solved.Initial.Price - solved.Initial.PriceAdjustment, 1e-9);
    }

    [Fact]
    public void Equal_risk_aversions_give_the_frictionless_price_under_noisy_factors()
    {
        var market = MarketModule.withPolynomialDividend(
            [0, 1.88],
            Solving.Over(20, Paper.Economy(2.33e10, aversionRatio: 1), Paper.PowerCost)
        );
        var model = MarketModule.withFactor(
            FactorModule.liquidity(0.1, 0.1, 0.3),
            MarketModule.withFactor(FactorModule.volatility(0.05, 0.05, -0.5), market)
        );
        var (price, volatility) = FactorReferences.Frictionless(
            20,
            0.5 * Paper.FirstAversion * 2.46e11,
            0.05,
            0.05,
            -0.5
        );
        var initial = Solve(model, Small with { Units = 320, Samples = 4000 }).Initial;
        Assert.Equal((0, 0), Adjustments(initial));
        Support.Near(price, initial.Price, 1e-3);
        Support.Near(volatility, initial.Volatility, 1e-4);
    }

    [Fact]
    public void Random_liquidity_agrees_with_finite_differences_in_three_states()
    {
        var model = MarketModule.withFactor(FactorModule.liquidity(0.05, 0.15, -0.5), Paper.Power());
        var solved = Solve(model, Small with { Units = 240 });
        Near(FactorReferences.Liquidity(20, 0.05, 0.15, -0.5), solved, 0.01);
    }

    [Fact]
    public void Exogenous_volatility_gives_the_grids_marginal_costs()
    {
        var model = MarketModule.withExogenousVolatility(Paper.Power());
        var field = Solve(model, Small).At(10, 1, [1.9e11], []).OrThrow();
        var grid = Solving.Automatically(model).OrThrow().At(10, 1, 1.9e11).OrThrow();
        Support.Near(grid.MarginalCosts[0], field.MarginalCosts[0], 0.01);
        Support.Near(grid.PriceAdjustment, field.PriceAdjustment, 0.01);
        Assert.Equal(1.88, field.Volatility);
    }
}

/// <summary>The targets, at default settings.</summary>
[Trait("Category", "Slow")]
public class FieldTargetTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(4, 12)];

    [SlowTheory]
    [InlineData(20, 0.001)]
    [InlineData(252, 0.001)]
    [InlineData(2520, 0.005)]
    public void Two_agents_match_the_deterministic_solvers(double horizon, double relative) =>
        Assert.All([Paper.Power(horizon), Paper.Quadratic(horizon)], model =>
        {
            var solved = Solve(model, new());
            Near(Exact(model), solved, relative);
            Honest(Exact(model), solved);
        });

    [SlowTheory]
    [MemberData(nameof(Seeds))]
    public void The_error_estimate_is_honest_on_drawn_markets(int seed) =>
        Honest(Exact(Drawn(seed)), Solve(Drawn(seed), new()));

    [SlowTheory]
    [InlineData(10)]
    [InlineData(20)]
    public void Many_agents_with_a_quadratic_cost_match_Riccati(int count)
    {
        var solved = Solve(Paper.Many(count, 2), new());
        var exact = Solving.ByRiccati(Paper.Many(count, 2)).OrThrow().Initial;
        Near(Adjustments(exact), solved, 0.01);
        Honest(Adjustments(exact), solved);
        Support.Near(exact.Return, solved.Initial.Return, 0.01);
    }

    [SlowTheory]
    [InlineData(1.5)]
    public void Three_seeds_agree_for_ten_agents(double exponent)
    {
        var solved = Enumerable
            .Range(1, 3)
            .Select(seed => Solve(Paper.Many(10, exponent), new() { Seed = seed }))
            .ToList();
        Assert.All(solved, one => Assert.All(solved, other => Near(Adjustments(one.Initial), other, 0.01)));
    }

    [SlowTheory]
    [InlineData(20)]
    [InlineData(252)]
    public void Two_identical_pairs_give_the_price_of_one_pair(double horizon) =>
        Near(Exact(Paper.Power(horizon)), Solve(Paper.TwoPairs(horizon), new()), 0.005);

    [SlowTheory]
    [InlineData(252)]
    public void Factors_without_noise_give_the_Riccati_solution(double horizon)
    {
        var solved = Solve(WithNoiselessFactors(horizon), new());
        Near(NoiselessReference(horizon), solved, 0.001);
        Honest(NoiselessReference(horizon), solved);
    }

    [SlowTheory]
    [InlineData(-0.5)]
    [InlineData(0.7)]
    public void Random_liquidity_agrees_with_finite_differences(double correlation) =>
        Near(
            FactorReferences.Liquidity(20, 0.05, 0.15, correlation),
            Solve(MarketModule.withFactor(FactorModule.liquidity(0.05, 0.15, correlation), Paper.Power()), new()),
            0.01
        );
}
