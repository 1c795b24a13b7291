namespace AssetPricing.Learning.Deep;

/// <summary>σ̄, k and ξ at one point, in scaled units.</summary>
internal readonly record struct Coefficients(float Volatility, float Hedge, float Total);

/// <summary>
/// A cost's trading rates. No equilibrium path trades faster than the long-run rate far out in the state's tail, which
/// is thinner the nearer the cost is to proportional. Holding the rate there keeps a badly aimed path from exploding
/// under a steep H.
/// </summary>
/// <param name="Table">H and its slope.</param>
/// <param name="RateCap">The highest rate.</param>
/// <param name="CostCap">The marginal cost at that rate.</param>
internal sealed record CappedRates(RateTable Table, double RateCap, double CostCap);

/// <summary>
/// The Euler system in units where the horizon, a typical position and a typical marginal cost are 1.
/// Training sees nothing else, so an economy in other units trains to the same answer.
/// </summary>
internal sealed class ScaledSystem
{
    private readonly Slice[] slices;
    private readonly CappedRates[] rates;

    public ScaledSystem(Setting setting, int steps, DeepScheme scheme = DeepScheme.Hermite)
    {
        Setting = setting;
        Pair = PairModule.ofSetting(setting);
        Scales = PairModule.scales(Pair);
        Steps = steps;
        slices = [.. Enumerable.Range(0, steps).Select(k => Pair.At.Invoke(StartOf(k)))];
        RootHorizon = Math.Sqrt(Pair.Horizon);
        NeedDecay = (float)NextNeed(shock: 0, need: 1);
        NeedLoading = (float)NextNeed(shock: 1, need: 0);
        var pursued = Pursuit.scales(Pursuit.share(setting.Reversion, Pair.Horizon, Scales), Pair);
        CostUnit = pursued.MarginalCost;
        var penalty = Pair.RiskAversion * Scales.Volatility * Scales.Volatility;
        PositionUnit = TypicalPosition(pursued);
        ControlScale = (float)Math.Max(1, pursued.Noise * RootHorizon / PositionUnit);
        PriceScale = Pair.Endogenous ? (float)Math.Abs(Pair.Heterogeneity) : 0;
        var byCost = new Dictionary<Cost, CappedRates>();
        rates = new CappedRates[steps];
        for (var step = 0; step < steps; step++)
        {
            var cost = Pair.CostAt.Invoke(Pair.Horizon * (step + 0.5) / steps);
            rates[step] = byCost[cost] = byCost.GetValueOrDefault(cost) ?? Capped(cost, penalty);
        }

        var isExact = Pair.IsAffine && Pair.Cost.QuadraticScale is not null;
        Terms = isExact || scheme == DeepScheme.Euler ? 1 : 3;
    }

    public Setting Setting { get; }

    public Pair Pair { get; }

    /// <summary>Those of the whole needs, which set the limits. The units are those of the pursued share.</summary>
    public Scales Scales { get; }

    public int Steps { get; }

    public double RootHorizon { get; }

    /// <summary>The share of z that a step leaves. It is 1 unless needs fade.</summary>
    public float NeedDecay { get; }

    /// <summary>What a step adds to z for each unit of ΔW. It is 1 unless needs fade.</summary>
    public float NeedLoading { get; }

    /// <summary>The unit of marginal costs and of prices.</summary>
    public double CostUnit { get; }

    public double PositionUnit { get; }

    public double RateUnit => PositionUnit / Pair.Horizon;

    public double VolatilityUnit => CostUnit / RootHorizon;

    /// <summary>
    /// The Hermite polynomials of ΔW that move Y and the price in a step. The first, ΔW itself, is exact where
    /// the solution is affine. Elsewhere it leaves an error that no Z removes and that shooting amplifies.
    /// </summary>
    public int Terms { get; }

    /// <summary>The size of Z, by which its networks' outputs are multiplied.</summary>
    public float ControlScale { get; }

    /// <summary>The size of S − S̄ relative to Y. Zero where the price needs no networks.</summary>
    public float PriceScale { get; }

    /// <summary>The weight of the price's terminal error in the loss, which makes it as important as Y's.</summary>
    public float PriceWeight => PriceScale > 0 ? 1 / (PriceScale * PriceScale) : 0;

    public float Start => (float)(Pair.Start / PositionUnit);

    public EulerConstants<T> Constants<T>(Func<float, T> lift) =>
        new(
            lift(1f / Steps),
            lift((float)(Pair.RiskAversion * PositionUnit * CostUnit)),
            lift((float)Pair.Heterogeneity),
            lift((float)(Pair.Aggregate * PositionUnit * CostUnit)),
            lift((float)(Pair.Shares / PositionUnit))
        );

    /// <summary>z after a step in which W changes by the shock, in the unit of both.</summary>
    public double NextNeed(double shock, double need) =>
        Need.advance(Setting.Reversion, Pair.Horizon / Steps, shock, need);

    /// <summary>σ̄, k and ξ at a step and a scaled W, or z where needs fade.</summary>
    public Coefficients Market(int step, float brownian)
    {
        var slice = slices[step];
        var w = brownian * RootHorizon;
        return new(
            (float)(slice.Volatility.Invoke(w) / VolatilityUnit),
            (float)(slice.Hedge.Invoke(w) / (VolatilityUnit * PositionUnit)),
            (float)(slice.Total.Invoke(w) / (VolatilityUnit * PositionUnit))
        );
    }

    /// <summary>Those of the cost in the middle of a step.</summary>
    public CappedRates Rates(int step) => rates[step];

    /// <summary>A step that starts at a jump sees the market after it.</summary>
    private double StartOf(int step) => (Pair.Horizon * step / Steps) + (Pair.HasEvents ? Stretch.Margin : 0);

    private CappedRates Capped(Cost cost, double penalty)
    {
        var typicalRate = Pair.Cost.Rate(Scales.BalanceCost);
        var exponent = Math.Clamp(typicalRate * Scales.BalanceCost / Pair.Cost.Value(typicalRate), 1, 2);
        var farthest = Scales.Gap + (2 * exponent * TypicalPosition(Scales));

        // On the eve of a rise, agents trade at the marginal costs that the higher cost calls for.
        var dearestCap = Pair.Cost.InverseLegendre(0.5 * penalty * farthest * farthest);
        var rateCap = cost.Rate(dearestCap);
        return new(new RateTable(cost, rateCap), rateCap, cost.Marginal(rateCap));
    }

    private double TypicalPosition(Scales scales)
    {
        var spread = Math.Min(scales.Balance, scales.Noise * Math.Sqrt(Pair.Variance));
        return spread + scales.Gap > 0 ? Math.Max(spread, scales.Gap) : scales.Balance;
    }
}
