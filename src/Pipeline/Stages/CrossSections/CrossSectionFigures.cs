using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using MathNet.Numerics;
using static AssetPricing.Pipeline.Stages.CrossSections.CrossSectionQuantities;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>The assets' premia, against their turnover and against the premia that they have alone.</summary>
internal static class CrossSectionFigures
{
    private const int AssetStyle = 2;
    private const int DiagonalStyle = 5;

    /// <summary>Enough that it is drawn as a line without markers.</summary>
    private const int DiagonalPoints = 21;

    public static IEnumerable<Figure> Of(ShownStage<CrossSectionResult> stage)
    {
        if (Priced(stage) is not { Assets.Count: > 1 } result)
        {
            yield break;
        }

        var ranked = Ranked(result);
        yield return new Figure(
            "premium-and-turnover",
            stage.Title("Liquidity premium against turnover"),
            $"Each marker is an asset, over {Words.Days(result.Horizon)} under the quadratic cost. "
                + "The CSV names them all.",
            YearlyTurnover,
            Quantities.LiquidityPremium,
            Markers(ranked, asset => asset.YearlyTurnover)
        );

        var alone = ranked.Select(asset => asset.PremiumAlone).OfType<double>().ToList();
        if (alone.Count > 0)
        {
            var points = Generate.LinearSpaced(DiagonalPoints, alone.Min(), alone.Max()).Select(x => (x, x));
            var diagonal = new Curve("The same premium", DiagonalStyle, points);
            yield return new Figure(
                "premium-together-and-alone",
                stage.Title("Liquidity premium among the others, and alone"),
                "An asset above the line has a higher premium than it has alone at the same expected return.",
                PremiumAlone,
                Quantities.LiquidityPremium,
                [diagonal, .. Markers(ranked, asset => asset.PremiumAlone)]
            );
        }
    }

    private static List<Curve> Markers(List<AssetResult> ranked, Func<AssetResult, double?> across) =>
        [
            .. ranked.Select(asset => new Curve(asset.Name, AssetStyle, Point(across(asset), asset.LiquidityPremium))
            {
                AsMarkers = true,
                InLegend = false,
                IsNamed = true,
            }),
        ];

    private static (double X, double Y)[] Point(double? x, double? y) => [(x ?? double.NaN, y ?? double.NaN)];
}
