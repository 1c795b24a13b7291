using AssetPricing.Plugins.Showing;
using OxyPlot;
using OxyPlot.Annotations;

namespace AssetPricing.Report;

/// <summary>A dotted vertical line, whose label stands above the plot, where no curve can cross it.</summary>
/// <param name="x">Its place, in the unit of the axis.</param>
/// <param name="row">The line of text above the plot, counted from 1.</param>
/// <param name="endsAtLine">Whether the label is to the left of the line.</param>
internal sealed class MarkLine(string label, double x, int row, bool endsAtLine) : Annotation
{
    private const int RowPixels = 15;
    private const int GapPixels = 3;
    private const int MostLetters = 28;

    /// <summary>The share of the plot's width that a letter takes at most.</summary>
    private const double LetterWidth = 0.017;

    /// <summary>Each label takes the lowest row in which it meets no other.</summary>
    /// <param name="extent">The horizontal places of the figure's points.</param>
    public static void AddAll(PlotModel model, IReadOnlyList<Mark> marks, double unit, List<double> extent)
    {
        var (left, right) = (extent.DefaultIfEmpty().Min(), extent.DefaultIfEmpty().Max());
        List<(double From, double To, int Row)> taken = [];
        foreach (var mark in marks.OrderByDescending(mark => mark.X))
        {
            var text = UserText.Short(mark.Label, MostLetters);
            var width = LetterWidth * (text.Length + 1) * (right - left);
            var endsAtLine = mark.X + width > right;
            var (from, to) = endsAtLine ? (mark.X - width, mark.X) : (mark.X, mark.X + width);
            var row = 1;
            while (taken.Exists(other => other.Row == row && other.From <= to && from <= other.To))
            {
                row++;
            }

            taken.Add((from, to, row));
            model.Annotations.Add(
                new MarkLine(text, mark.X / unit, row, endsAtLine) { Layer = AnnotationLayer.BelowSeries }
            );
        }

        if (taken.Count > 0)
        {
            var top = RowPixels * taken.Max(label => label.Row) + GapPixels;
            model.PlotMargins = new(double.NaN, top, double.NaN, double.NaN);
        }
    }

    public override OxyRect GetClippingRect() => OxyRect.Everything;

    public override void Render(IRenderContext rc)
    {
        var (area, across) = (PlotModel.PlotArea, XAxis!.Transform(x));
        if (across < area.Left - 1 || across > area.Right + 1)
        {
            return;
        }

        ScreenPoint[] line = [new(across, area.Bottom), new(across, area.Top)];
        rc.DrawLine(line, OxyColors.Gray, 1, EdgeRenderingMode.Automatic, LineStyle.Dot.GetDashArray());
        rc.DrawText(
            new(across, area.Top - GapPixels - RowPixels * (row - 1)),
            label,
            OxyColors.DimGray,
            ActualFont,
            ActualFontSize,
            horizontalAlignment: endsAtLine ? HorizontalAlignment.Right : HorizontalAlignment.Left,
            verticalAlignment: VerticalAlignment.Bottom
        );
    }
}
