using Microsoft.FSharp.Collections;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

/// <summary>
/// The continuous-time references come from stand-alone prototypes, and the core's tests hold the grid to the same
/// values. Forty Euler steps miss them by up to 3%.
/// </summary>
public sealed class AccuracyTests
{
    private static readonly DeepSettings Brief = new() { Iterations = 1500 };
    private static readonly DeepSettings Coarse = new() { Steps = 8, Iterations = 1500 };

    /// <summary>From the exact backward recursion of the Euler system. The authors' code gives them too.</summary>
    [Fact]
    public void The_quadratic_cost_meets_the_exact_Euler_values() =>
        Near(-0.0292045198, 0.0299833420, Solve(Paper.Quadratic()), 1e-3);

    /// <summary>The authors' networks reach a loss of 4.6e-4. Two prototypes agree on the adjustments.</summary>
    [Fact]
    public void The_power_cost_meets_the_papers_loss_and_the_continuous_time_values()
    {
        var solution = Solve(Paper.Power());
        Assert.InRange(solution.Loss, 0, 5e-4);
        Near(-0.0321768, 0.0344700, solution, 0.03);
    }

    /// <summary>From a prototype grid.</summary>
    [Fact]
    public void A_nearly_proportional_cost_meets_the_continuous_time_values() =>
        Near(-0.0346377, 0.0395742, Solve(Paper.Steep()), 0.03);

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void Each_engine_finds_the_exact_solution_of_a_short_Euler_system(DeepEngine engine)
    {
        var model = Paper.Quadratic(5);
        Near(
            SeededMarkets.ExactEuler.solve(3, model).OrThrow(),
            Solve(model, Small(engine, 1100) with { Steps = 3, Batch = 128 }),
            0.01
        );
    }

    [Fact]
    public void Exogenous_volatility_stays_put_and_meets_the_exact_Euler_values()
    {
        var model = MarketModule.withExogenousVolatility(
            Solving.Over(20, Paper.Economy(2.19e10, position: 1.9e11), Paper.QuadraticCost)
        );
        var exact = SeededMarkets.ExactEuler.solve(8, model).OrThrow();
        var solution = Solve(model, Coarse);
        Near(exact, solution, 1e-3);
        Near(exact.TradingRates[0], solution.Initial.TradingRates[0], 1e-3);
        Assert.Equal(1.88, solution.Initial.Volatility, 1e-12);
    }

    /// <summary>From a prototype, at 3e10 shares above the frictionless position.</summary>
    [Fact]
    public void Exogenous_volatility_gives_the_power_costs_trading_rate()
    {
        var model = Solving.Over(25, Paper.Economy(2.33e10, position: 1.64e11 + 3e10), Paper.PowerCost);
        Near(-2.064e9, Solve(MarketModule.withExogenousVolatility(model), Brief).Initial.TradingRates[0], 0.03);
    }

    /// <summary>From a prototype grid.</summary>
    [Fact]
    public void A_sum_with_a_proportional_term_meets_the_continuous_time_values()
    {
        var cost = CostModule.sum([Paper.PowerCost, CostModule.proportional(0.124).OrThrow()]).OrThrow();
        Near(-0.0367928, 0.0434326, Solve(Solving.Over(20, Paper.Economy(2.33e10), cost), Brief), 0.03);
    }

    [Fact]
    public void A_crossover_far_above_the_trading_rates_is_the_quadratic_cost()
    {
        var model = Solving.Over(20, Paper.Economy(2.19e10), CostModule.crossover(1.08e-10, 1.5, 1e13).OrThrow());
        Near(SeededMarkets.ExactEuler.solve(8, Paper.Quadratic()).OrThrow(), Solve(model, Coarse), 1e-3);
    }

    /// <summary>From a prototype, as in the core's GridMarketTests.</summary>
    [Fact]
    public void A_polynomial_dividend_meets_the_continuous_time_values() =>
        NearLevels(-1.253275, 1.883595, MarketModule.withPolynomialDividend([0, 1.88, 0.01], Paper.Power()));

    /// <summary>From a prototype, as in the core's GridMarketTests.</summary>
    [Fact]
    public void Uncancelled_endowments_and_an_initial_position_meet_the_continuous_time_values() =>
        NearLevels(
            -1.36136,
            1.857417,
            MarketModule.withPolynomialDividend(
                [0, 1.88],
                Solving.Over(20, Paper.Economy(2.33e10, -1e10, 1.9e11), Paper.PowerCost)
            )
        );

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void The_same_economy_in_other_units_gives_the_same_answer(DeepEngine engine)
    {
        // Cents, lots of a million shares, and weeks of five days.
        const double Money = 100;
        const double Lot = 1e6;
        const double Week = 5;
        const double PriceFactor = Money * Lot;
        var agents = Paper
            .Economy(2.33e10)
            .Agents.Select(agent => new Agent(agent.RiskAversion / Money, agent.Endowment * Money * Week, null));
        var economy = new Economy(
            1.88 * PriceFactor * Math.Sqrt(Week),
            2.46e11 / Lot,
            124.11 * PriceFactor,
            ListModule.OfSeq(agents)
        );
        var cost = CostModule.power(5.22e-6 * Money * Week * Math.Pow(Lot / Week, 1.5), 1.5).OrThrow();

        var original = Train(Paper.Power(), Small(engine)).Initial;
        var converted = Train(Solving.Over(20 / Week, economy, cost), Small(engine));

        Near(
            original.PriceAdjustment * PriceFactor,
            original.VolatilityAdjustment * PriceFactor * Math.Sqrt(Week),
            converted,
            1e-4
        );
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void Equal_risk_aversions_give_the_frictionless_price(DeepEngine engine) =>
        Near(
            0,
            0,
            Train(Solving.Over(20, Paper.Economy(2.33e10, aversionRatio: 1), Paper.PowerCost), Small(engine)),
            0
        );

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void With_no_reason_to_trade_the_price_is_frictionless_and_nobody_trades(DeepEngine engine)
    {
        var solution = Solve(Solving.Over(500, Paper.Economy(0), Paper.PowerCost), Small(engine));
        Near(0, 0, solution, 0);
        Assert.Equal([0, 0], solution.Initial.TradingRates);
    }

    /// <summary>Compares a price and a volatility by what trading costs add to them.</summary>
    private static void NearLevels(double price, double volatility, Market model)
    {
        var solution = Solve(model, Brief);
        var at = solution.Initial;
        Near(
            price - (at.Price - at.PriceAdjustment),
            volatility - (at.Volatility - at.VolatilityAdjustment),
            solution,
            0.03
        );
    }
}
