namespace AssetPricing.Benchmarks;

/// <summary>
/// Deterministic solves on one thread, with their error estimates. The targets are ratios with AVX-512 off: 0.2 for the
/// long run; at q = 1.5, 0.1 over 20 days (1 to a tolerance of 1e-6), 0.5 over 252 and 2 over 2,520; for a proportional
/// cost, 0.5 over 20 days and 5 over 2,520; and for q = 1.125 or a tax, five times those at q = 1.5.
/// </summary>
public class GridSolves : TorchBaseline
{
    private const double TenYears = 2520;

    private static readonly MarketFigures Market = new(
        meanPrice: 124.11,
        meanReturn: 0.072252,
        volatility: 1.88,
        shares: 2.46e11,
        turnover: 1.84e9
    );

    private static readonly TaskFactory OneThread = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);

    [Benchmark]
    public Solution PowerOverTwentyDays() => Solve(Paper.Power(20));

    [Benchmark]
    public Solution PowerToAMillionth() => Solve(Paper.Power(20), tolerance: 1e-6);

    [Benchmark]
    public Solution PowerOverOneYear() => Solve(Paper.Power(252));

    [Benchmark]
    public Solution PowerOverTenYears() => Solve(Paper.Power(TenYears));

    [Benchmark]
    public Solution ProportionalOverTwentyDays() => Solve(Paper.Proportional(20));

    [Benchmark]
    public Solution ProportionalOverTenYears() => Solve(Paper.Proportional(TenYears));

    [Benchmark]
    public Solution SteepOverTwentyDays() => Solve(Paper.Steep());

    [Benchmark]
    public Solution SteepOverTenYears() => Solve(Paper.Steep(TenYears));

    [Benchmark]
    public Solution TaxedOverTwentyDays() => Solve(Taxed(20));

    [Benchmark]
    public Solution TaxedOverTenYears() => Solve(Taxed(TenYears));

    [Benchmark]
    public LongRunSolution CalibratedLongRun()
    {
        var calibrated = MarketModule.calibrate(TargetsModule.paper, Paper.PowerCost, Market).OrThrow();
        return MarketModule.longRun(calibrated).OrThrow();
    }

    private static Market Taxed(double horizon)
    {
        var cost = CostModule.sum([Paper.PowerCost, CostModule.proportional(0.124).OrThrow()]).OrThrow();
        return Solving.Over(horizon, Paper.Power().Economy, cost);
    }

    private static Solution Solve(Market model, double tolerance = 1e-4) =>
        OneThread.StartNew(() => Solving.ByGrid(tolerance, model).OrThrow()).Result;
}
