using System.Text;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Report;

/// <summary>A figure as SVG and as CSV. Both hold every curve.</summary>
internal sealed record DrawnFigure(string Svg, byte[] Data)
{
    /// <summary>A legend with more entries would crowd out the figure.</summary>
    public const int MostLegendEntries = 24;

    public byte[] Image { get; } = Encoding.UTF8.GetBytes(Svg);

    /// <summary>The figure without its empty curves, and with percentages as they are drawn.</summary>
    public static Figure Prepare(Figure figure)
    {
        var across = Factor(figure.X);
        var up = Factor(figure.Y);
        var hasLegend = figure.Curves.Count(curve => curve.InLegend && curve.Points.Count > 0) <= MostLegendEntries;
        Curve Scaled(Curve curve)
        {
            var points = curve.Points.Where(point => point.Y > 0 || !figure.IsLogarithmic);
            return new Curve(curve.Name, curve.Style, points.Select(point => (across * point.X, up * point.Y)))
            {
                AsMarkers = curve.AsMarkers,
                IsEmphasised = curve.IsEmphasised,
                IsNamed = curve.IsNamed,
                InLegend = curve.InLegend && hasLegend,
            };
        }

        return figure with
        {
            Caption = hasLegend ? figure.Caption : $"{figure.Caption} The CSV names each curve.",
            Curves = [.. figure.Curves.Select(Scaled).Where(curve => curve.Points.Count > 0)],
            Marks = [.. figure.Marks.Select(mark => mark with { X = across * mark.X })],
        };
    }

    /// <param name="figure">From <see cref="Prepare"/>.</param>
    /// <param name="id">Keeps its clip paths apart from those of other figures on a page.</param>
    public static DrawnFigure Of(Figure figure, string id, PlotSize size)
    {
        object Up(double height) => figure.Names?[(int)height] ?? Rounded(height);
        var rows =
            from curve in figure.Curves
            from point in curve.Points
            select new object?[] { curve.Name, Rounded(point.X), Up(point.Y) };
        return new DrawnFigure(
            Plot.Svg(figure, id, size),
            Csv.Bytes(["series", AxisLabel(figure.X), AxisLabel(figure.Y)], rows)
        );
    }

    /// <summary>The number by which a quantity's values are multiplied on an axis.</summary>
    public static double Factor(Quantity quantity) =>
        quantity.Scale * (quantity.Format == NumberFormat.Percent ? 100 : 1);

    /// <summary>
    /// A quantity with its unit. Large and small values are drawn in a power of ten, which joins that.
    /// </summary>
    public static string AxisLabel(Quantity quantity, string powerOfTen = "")
    {
        var unit = $"{powerOfTen} {quantity.AxisUnit}".Trim();
        return unit.Length > 0 ? $"{quantity.Label} ({unit})" : quantity.Label;
    }

    private static object Rounded(double value) => Math.Abs(value) is > 1e-30 and < 1e30 ? (object)(float)value : value;
}
