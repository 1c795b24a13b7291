using AssetPricing.Plugins.Showing;
using OxyPlot;
using OxyPlot.Annotations;

namespace AssetPricing.Report;

/// <summary>Writes curves' names beside their last points, where they cover no other such name or point.</summary>
internal static class PointNames
{
    // The room that a letter, and the gap before a name, take as shares of the plot's width and height.
    private const double LetterWidth = 0.018;
    private const double LetterHeight = 0.06;
    private const int GapPixels = 7;

    /// <param name="curves">All of a figure's.</param>
    /// <param name="unitAcross">The power of ten in which the horizontal axis is drawn.</param>
    /// <param name="unitUp">The same for the vertical one.</param>
    public static IEnumerable<TextAnnotation> Of(IReadOnlyList<Curve> curves, double unitAcross, double unitUp)
    {
        var named = curves.Where(curve => curve.IsNamed).ToList();
        if (named.Count == 0)
        {
            yield break;
        }

        var points = curves.SelectMany(curve => curve.Points).ToList();
        var (left, right) = (points.Min(point => point.X), points.Max(point => point.X));
        var height = LetterHeight * (points.Max(point => point.Y) - points.Min(point => point.Y));
        var taken = named.ConvertAll(curve => (From: curve.Points[^1].X, To: curve.Points[^1].X, curve.Points[^1].Y));
        foreach (var curve in named)
        {
            var (x, y) = curve.Points[^1];
            var text = UserText.Short(curve.Name);
            var width = LetterWidth * (text.Length + 1) * (right - left);
            var isOnRight = x > (left + right) / 2;
            var (from, to) = isOnRight ? (x - width, x) : (x, x + width);
            if (!taken.Exists(other => other.From < to && from < other.To && Math.Abs(other.Y - y) < height))
            {
                taken.Add((from, to, y));
                yield return new TextAnnotation
                {
                    Text = PlotAxis.Literal(text),
                    TextPosition = new DataPoint(x / unitAcross, y / unitUp),
                    Offset = new ScreenVector(isOnRight ? -GapPixels : GapPixels, 0),
                    TextHorizontalAlignment = isOnRight ? HorizontalAlignment.Right : HorizontalAlignment.Left,
                    TextVerticalAlignment = VerticalAlignment.Middle,
                    FontSize = 12,
                    StrokeThickness = 0,
                };
            }
        }
    }
}
