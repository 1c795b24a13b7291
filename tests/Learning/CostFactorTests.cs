namespace AssetPricing.Learning.Tests;

/// <summary>Agents who pay different costs, through the methods that scripts use.</summary>
public sealed class CostFactorTests
{
    private static readonly Horizon Month = HorizonModule.days(20);

    private static Market Paying(Economy economy, Cost cost, params double[] factors) =>
        MarketModule.withCostFactors(factors, MarketModule.create(economy, cost));

    private static void Near(double expected, Estimate actual, double share) =>
        Assert.InRange(actual.Value / expected, 1 - share, 1 + share);

    [Fact]
    public void TheFieldSolverGivesAPrototypesValuesForThreeAgents()
    {
        Agent[] agents = [new(1.5e-13, 2.4e10, null), new(3e-13, -0.8e10, null), new(6e-13, -1.6e10, null)];
        var market = Paying(new Economy(1.88, 2.46e11, 124.11, [.. agents]), Paper.Quadratic().UntaxedCost, 1, 2, 0.5);
        var solved = MarketModule.solveBy(NetworkMethods.Field(FieldSupport.Small), Month, market).OrThrow();
        Near(-0.07869864, solved.PriceAdjustment, 0.01);
        Near(0.0641463, solved.VolatilityAdjustment, 0.01);
    }

    [Fact]
    public void SoDoesItUnderAPowerCostAndItsSavedNetworkFitsNoOtherFactors()
    {
        var file = Path.GetTempFileName();
        var market = Paying(Paper.Economy(2.33e10), Paper.PowerCost, 1.5, 0.5);
        var solved = MarketModule
            .solveBy(NetworkMethods.Field(FieldSupport.Small, saveTo: file), Month, market)
            .OrThrow();
        Near(-0.081756, solved.PriceAdjustment, 0.01);
        Near(0.086743, solved.VolatilityAdjustment, 0.01);
        var saved = NetworkMethods.SavedField(file);
        Near(solved.PriceAdjustment.Value, MarketModule.solveBy(saved, Month, market).OrThrow().PriceAdjustment, 1e-12);
        Assert.True(MarketModule.solveBy(saved, Month, MarketModule.withCostFactors([1, 1], market)).IsError);
        File.Delete(file);
    }

    [Fact]
    public void TheDeepSolverFindsTheEulerSystemsSolution()
    {
        var market = Paying(Paper.Economy(2.19e10), Paper.Quadratic().UntaxedCost, 1.5, 0.5);
        var deep = NetworkMethods.Deep(new DeepSettings { Steps = 10 });
        var solved = MarketModule.solveBy(deep, HorizonModule.days(5), market).OrThrow();
        var exact = SeededMarkets.ExactEuler.solve(10, market.Over(5)).OrThrow();
        Near(exact.PriceAdjustment, solved.PriceAdjustment, 0.02);
        Near(exact.VolatilityAdjustment, solved.VolatilityAdjustment, 0.02);
        Assert.Null(solved.PriceAdjustment.Error);
    }
}
