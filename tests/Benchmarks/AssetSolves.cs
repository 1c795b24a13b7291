using Microsoft.FSharp.Collections;

namespace AssetPricing.Benchmarks;

/// <summary>Several assets on one thread, with their error estimates. The target for each is a ratio of 5.</summary>
public class AssetSolves : TorchBaseline
{
    private static readonly PanelFigures Dow = SimulatedPanel(29);

    private static readonly AssetEconomy Pair = new(
        [new Asset("taxed", 2.46e11, 124), new Asset("substitute", 1e11, 80)],
        new[,]
        {
            { 3.5344, 1.8048 },
            { 1.8048, 1.44 },
        },
        [new AssetAgent(1.2465e-13, [1.2e10, 1e10]), new AssetAgent(2.493e-13, [-1.2e10, -1e10])]
    );

    /// <summary>
    /// Stocks as unlike as a large index's, in size, turnover, own risk and exposure to a common factor.
    /// </summary>
    public static PanelFigures SimulatedPanel(int count)
    {
        const double CommonVolatility = 0.008;
        var random = new Random(1);
        double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

        var loadings = Enumerable.Range(0, count).Select(_ => Between(0.3, 0.75)).ToList();
        Tuple<string, MarketFigures> Stock(int index)
        {
            var (price, shares) = (Between(15, 400), Between(5e7, 8e9));
            var volatility = price * Between(0.5, 1.6) * CommonVolatility / loadings[index];
            return new($"{index}", new(price, price * 4e-4, volatility, shares, shares * Between(0.8, 6) / 250));
        }

        var correlation = new double[count, count];
        for (var row = 0; row < count; row++)
        {
            for (var column = 0; column < count; column++)
            {
                correlation[row, column] = row == column ? 1 : loadings[row] * loadings[column];
            }
        }

        return new PanelFigures(ListModule.OfSeq(Enumerable.Range(0, count).Select(Stock)), correlation);
    }

    public static AssetsEquilibrium CalibrateAndSolve(PanelFigures panel)
    {
        var quadratic = CostModule.power(1, 2).OrThrow();
        var fitted = PanelCalibration.matchingScales(TargetsModule.paper, panel, quadratic).OrThrow();
        return SeveralAssets.finiteHorizon(20, fitted.Economy, fitted.Impact!.Value).OrThrow();
    }

    [Benchmark]
    public AssetsEquilibrium TwentyNineStocks() => CalibrateAndSolve(Dow);

    /// <summary>With the untaxed market too.</summary>
    [Benchmark]
    public AssetsTaxOutcome TaxedPair()
    {
        var (first, second) = (CostModule.power(5.22e-6, 1.5).OrThrow(), CostModule.power(6e-6, 1.5).OrThrow());
        return SeveralAssets.tax([0.001, 0], Pair, [first, second]).OrThrow();
    }
}
