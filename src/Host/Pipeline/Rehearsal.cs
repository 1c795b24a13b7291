namespace AssetPricing.Host;

/// <summary>
/// Vector and generic code cannot be compiled ahead of time. While the host starts and reads its input on one core, this
/// has another compile that code, by solving and drawing a toy market. No run waits for it or uses its result.
/// </summary>
internal static class Rehearsal
{
    public static Task<(string Svg, byte[] Csv)> Start() => Threads.Limited(1, () =>
    {
        var market = Calibration.matchingScale(Calibration.defaults, new MarketFigures(100, 0.05, 1, 1e9, 1e7), CostModule.power(1, 1.5).OrFail()).OrFail();
        var solved = Grid.solve(0.5, ModelModule.create(1, market.Economy, market.Cost)).OrFail();
        var path = solved.Simulate(new BrownianPath(0, 0), 2).OrFail();
        var figure = new Figure("", "", "", new("x"), new("y"), [Curve.Of("price", 0, path.Select(at => (at.Time, at.Price)))]);
        return (Plot.Svg(figure, ""), figure.Csv());
    });
}
