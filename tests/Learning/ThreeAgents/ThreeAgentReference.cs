namespace AssetPricing.Learning.Tests;

/// <summary>The initial adjustments of three agents with a power cost, by finite differences, with errors.</summary>
internal sealed class ThreeAgentReference
{
    // In typical imbalances. The axes reach to size·sinh(stretch), which is 4.8 along the noise and 2.2 across it.
    // Paths leave the start along the noise and only later spread across it, so that axis is the finer near zero.
    private const double AlongSize = 0.8;
    private const double AlongStretch = 2.5;
    private const double AcrossSize = 0.08;
    private const double AcrossStretch = 4;

    /// <summary>What has been traded follows −W, so its nodes span this many standard deviations of W at T.</summary>
    private const double TradedSpan = 1.5;

    /// <summary>A tenth more nodes take the axes 28% and 49% further.</summary>
    private const double Widening = 1.1;

    /// <summary>The shock to W over which the volatility is read: that of a hundredth of a day.</summary>
    private const double Shock = 0.1;

    private readonly ThreeAgentMarch[] marches;

    /// <param name="model">A market that <see cref="ThreeAgentMarket"/> covers.</param>
    /// <param name="coarseHalf">
    /// Nodes on each side of zero along the noise, on the coarse mesh. Across it there are half as many.
    /// </param>
    public ThreeAgentReference(Market model, int coarseHalf)
    {
        var market = new ThreeAgentMarket(model);
        marches =
        [
            March(market, coarseHalf, widening: 1, planes: 3),
            March(market, 2 * coarseHalf, widening: 1, planes: 3),
            March(market, 4 * coarseHalf, widening: 1, planes: 3),
            March(market, 2 * coarseHalf, Widening, planes: 5),
        ];
    }

    /// <summary>S₀ − S̄₀.</summary>
    public MeshStudy Price => Read(march => march.InitialPrice(0));

    /// <summary>σ₀ − a.</summary>
    public MeshStudy Volatility => VolatilityOver(Shock);

    /// <summary>The slope of S₀ − S̄₀ between a shock to W and its opposite.</summary>
    public MeshStudy VolatilityOver(double shock) =>
        Read(march => (march.InitialPrice(shock) - march.InitialPrice(-shock)) / (2 * shock));

    private static ThreeAgentMarch March(ThreeAgentMarket market, int half, double widening, int planes)
    {
        Axis Stretched(int nodes, double size, double stretch) =>
            new((int)Math.Round(widening * nodes), size * market.TypicalImbalance, stretch / nodes);

        var chebyshev = Enumerable.Range(-(planes / 2), planes).Select(i => Math.Sin(Math.PI * i / planes));
        return new ThreeAgentMarch(
            market,
            Stretched(half, AlongSize, AlongStretch),
            Stretched(half / 2, AcrossSize, AcrossStretch),
            [.. chebyshev.Select(node => node * TradedSpan * Math.Sqrt(market.Horizon))]
        );
    }

    private MeshStudy Read(Func<ThreeAgentMarch, double> read) =>
        new(read(marches[0]), read(marches[1]), read(marches[2]), read(marches[3]));
}
