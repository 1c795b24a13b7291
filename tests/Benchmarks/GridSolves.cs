namespace AssetPricing.Benchmarks;

/// <summary>Deterministic solves at the default tolerance. The targets, for q = 1.5, are ratios of 1, 20 and 0.2.</summary>
public class GridSolves : TorchBaseline
{
    private static readonly MarketFigures Market = new(meanPrice: 124.11, meanReturn: 0.072252, volatility: 1.88, shares: 2.46e11, turnover: 1.84e9);

    [Benchmark]
    public Equilibrium TwentyDays() => FiniteHorizon.solve(Paper.Power(20)).OrThrow();

    [Benchmark]
    public Equilibrium TenYears() => FiniteHorizon.solve(Paper.Power(2520)).OrThrow();

    [Benchmark]
    public Equilibrium ProportionalOverTwentyDays() => FiniteHorizon.solve(Paper.Proportional(20)).OrThrow();

    [Benchmark]
    public Equilibrium ProportionalOverTenYears() => FiniteHorizon.solve(Paper.Proportional(2520)).OrThrow();

    [Benchmark]
    public LongRunEquilibrium CalibratedLongRun()
    {
        var calibrated = Calibration.matchingScale(Calibration.defaults, Market, Paper.PowerCost).OrThrow();
        return LongRun.solve(calibrated.Economy, calibrated.Cost).OrThrow();
    }
}
