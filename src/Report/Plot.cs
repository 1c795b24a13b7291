using System.Net;
using System.Text.RegularExpressions;
using AssetPricing.Plugins.Showing;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace AssetPricing.Report;

/// <summary>The size of a plot without its legend, in pixels.</summary>
internal sealed record PlotSize(int Width, int Height)
{
    /// <summary>Any wider, and its text would be too small on a phone.</summary>
    public static PlotSize Usual { get; } = new(560, 350);

    /// <summary>For a page that holds much else.</summary>
    public static PlotSize Low { get; } = new(560, 280);

    /// <summary>For half the page's width.</summary>
    public static PlotSize Narrow { get; } = new(480, 320);
}

/// <summary>Draws figures as SVG with OxyPlot, which needs no fonts or native library.</summary>
internal static partial class Plot
{
    /// <summary>The height that an entry of the legend adds, and that a name on the vertical axis takes.</summary>
    private const int LegendPixels = 8;
    private const int NamePixels = 19;

    /// <summary>What the legend and the horizontal axis take beside the names.</summary>
    private const int MarginPixels = 170;

    /// <summary>A curve with no more points than this has each one marked.</summary>
    private const int FewPoints = 12;

    /// <summary>A curve with more points than this is jagged, and gets a thinner line.</summary>
    private const int ManyPoints = 300;

    /// <summary>
    /// Colours that differ in lightness, each with its own dashes and marker, so they survive grey print.
    /// </summary>
    private static readonly (string Colour, double[]? Dashes, MarkerType Marker)[] Styles =
    [
        ("#000000", null, MarkerType.Circle),
        ("#E69F00", [9, 4], MarkerType.Square),
        ("#0072B2", [2.5, 3], MarkerType.Triangle),
        ("#D55E00", [11, 3, 2, 3], MarkerType.Diamond),
        ("#009E73", [5, 5], MarkerType.Cross),
        ("#999999", null, MarkerType.Plus),
        ("#CC79A7", [16, 4], MarkerType.Star),
        ("#56B4E9", [11, 3, 2, 3, 2, 3], MarkerType.Circle),
        ("#5D3A9B", [2, 7], MarkerType.Square),
        ("#8C6D1F", [6, 2], MarkerType.Triangle),
    ];

    /// <param name="id">Keeps its clip paths apart from those of other figures on a page.</param>
    public static string Svg(Figure figure, string id, PlotSize size) =>
        Export(figure, id, size, Lay(figure, [.. figure.Curves.SelectMany(curve => curve.Points)]).Model);

    /// <summary>A figure on axes that hold some other points too.</summary>
    /// <param name="figure">Not yet prepared.</param>
    /// <param name="extent">The points, in the quantities' own units.</param>
    public static Framed Frame(Figure figure, string id, List<(double X, double Y)> extent)
    {
        (double X, double Y) Drawn((double X, double Y) point) =>
            (DrawnFigure.Factor(figure.X) * point.X, DrawnFigure.Factor(figure.Y) * point.Y);

        var points = extent.ConvertAll(Drawn);
        var (model, across, up) = Lay(DrawnFigure.Prepare(figure), points);
        across.Hold(points.ConvertAll(point => point.X));
        up.Hold(points.ConvertAll(point => point.Y));
        return new Framed(Export(figure, id, PlotSize.Narrow, model), point =>
            FormattableString.Invariant($"{across.Pixel(Drawn(point).X):F1},{up.Pixel(Drawn(point).Y):F1}")
        );
    }

    private static string Export(Figure figure, string id, PlotSize size, PlotModel model)
    {
        var width = size.Width;
        var named = MarginPixels + (NamePixels * Math.Min(figure.Names?.Count ?? 0, PlotAxis.MostNames));
        var height =
            (figure.Names is null ? size.Height : named)
            + (LegendPixels * figure.Curves.Count(curve => curve.InLegend));
        var drawn = SvgExporter.ExportToString(model, width, height, isDocument: false, new TextMeasurer());
        var afterOpening = drawn.IndexOf('>', drawn.IndexOf("<svg", StringComparison.Ordinal)) + 1;
        var body = LongNumber()
            .Replace(drawn[afterOpening..], match => match.Groups[1].Success ? match.Groups[1].Value : match.Value);
        return $"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" "
            + $"viewBox=\"0 0 {width} {height}\" role=\"img\">"
            + $"<title>{WebUtility.HtmlEncode(UserText.Plain(figure.Title))}</title>"
            + body.Replace("id=\"clipPath", $"id=\"{id}-clip").Replace("\"url(#clipPath", $"\"url(#{id}-clip");
    }

    private static (PlotModel Model, PlotAxis Across, PlotAxis Up) Lay(Figure figure, List<(double X, double Y)> points)
    {
        var across = PlotAxis.Of(figure.X, AxisPosition.Bottom, points.ConvertAll(point => point.X));
        var up = figure.Names is { } names
            ? PlotAxis.Named(names)
            : PlotAxis.Of(figure.Y, AxisPosition.Left, points.ConvertAll(point => point.Y), figure.IsLogarithmic);
        var legend = new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.TopLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendSymbolLength = 34,
            LegendItemSpacing = 18,
            LegendLineSpacing = 4,
            LegendMargin = 2,
        };
        var model = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Helvetica, Arial, sans-serif",
            DefaultFontSize = 13,
            Padding = new OxyThickness(10, 6, 22, 8),
            PlotAreaBorderThickness = new OxyThickness(1, 0, 0, 1),
            Axes = { across.Axis, up.Axis },
            Legends = { legend },
        };
        foreach (var curve in figure.Curves)
        {
            var series = SeriesOf(curve);
            series.Points.AddRange(
                curve.Points.Select(point => new DataPoint(point.X / across.Unit, point.Y / up.Unit))
            );
            model.Series.Add(series);
        }

        foreach (var name in PointNames.Of(figure.Curves, across.Unit, up.Unit))
        {
            model.Annotations.Add(name);
        }

        MarkLine.AddAll(model, figure.Marks, across.Unit, points.ConvertAll(point => point.X));
        return (model, across, up);
    }

    private static LineSeries SeriesOf(Curve curve)
    {
        var (colour, dashes, marker) = Styles[curve.Style % Styles.Length];
        var thickness = curve.Points.Count > ManyPoints ? 1.1 : 1.8;
        return new LineSeries
        {
            Title = curve.InLegend ? PlotAxis.Literal(UserText.Short(curve.Name, 44)) : null,
            Color = OxyColor.Parse(colour),
            StrokeThickness = curve.AsMarkers ? 0 : thickness,
            LineStyle = curve.AsMarkers ? LineStyle.None : LineStyle.Solid,
            Dashes = dashes,
            MarkerType = curve.AsMarkers || curve.Points.Count <= FewPoints ? marker : MarkerType.None,
            MarkerSize = curve.IsEmphasised ? 5 : 3,
            MarkerFill = curve.IsEmphasised ? OxyColor.Parse(colour) : OxyColors.White,
            MarkerStroke = OxyColor.Parse(colour),
            MinimumSegmentLength = 0.5,
            EdgeRenderingMode = EdgeRenderingMode.PreferGeometricAccuracy,
        };
    }

    /// <summary>Text is passed over, and coordinates are cut to a tenth of a pixel.</summary>
    [GeneratedRegex(@">[^<]*</text>|(\d\.\d)\d+(?=[ ,])")]
    private static partial Regex LongNumber();

    /// <param name="Place">Where a point lies in the image, as "x,y".</param>
    public sealed record Framed(string Svg, Func<(double X, double Y), string> Place);
}
