using AssetPricing.Plugins.Showing;
using OxyPlot;
using OxyPlot.Axes;

namespace AssetPricing.Report;

/// <summary>An axis of a plot, and the power of ten in which its values are drawn.</summary>
internal sealed record PlotAxis(Axis Axis, double Unit)
{
    /// <summary>Of more names than this, only every second or third is written.</summary>
    public const int MostNames = 40;

    /// <summary>A vertical axis with these names, from the foot up.</summary>
    public static PlotAxis Named(IReadOnlyList<string> names)
    {
        var step = (names.Count + MostNames - 1) / MostNames;
        var axis = new LinearAxis
        {
            Position = AxisPosition.Left,
            Minimum = -0.6 * step,
            Maximum = names.Count - 1 + (0.6 * step),
            MajorStep = step,
            MinorStep = step,
            MajorGridlineStyle = LineStyle.Solid,
            MajorGridlineColor = Gridline,
            LabelFormatter = height => Literal(UserText.Short(names.ElementAtOrDefault((int)Math.Round(height)) ?? "")),
        };
        return new PlotAxis(axis, 1);
    }

    private static OxyColor Gridline => OxyColor.FromRgb(232, 232, 232);

    public static PlotAxis Of(Quantity quantity, AxisPosition position, List<double> values, bool isLogarithmic = false)
    {
        var largest = values.Max(Math.Abs);
        var isReadable = largest is (>= 0.01 and < 1e4) or 0;
        var power = isLogarithmic || isReadable ? 0 : 3 * (int)Math.Floor(Math.Log10(largest) / 3);
        var unit = Math.Pow(10, power);
        var isVertical = position == AxisPosition.Left;

        Axis axis = isLogarithmic ? new LogarithmicAxis() : new LinearAxis { MinorTickSize = 0 };
        axis.Position = position;
        axis.Title = Literal(UserText.Short(DrawnFigure.AxisLabel(quantity, InWords(power)), 70));
        axis.AxisTitleDistance = 10;
        axis.LabelFormatter = isLogarithmic && values.Min() < 1e-3 ? Scientific : Ordinary;
        axis.MajorGridlineStyle = LineStyle.Solid;
        axis.MajorGridlineColor = Gridline;
        axis.MinimumPadding = axis.MaximumPadding = isVertical ? 0.04 : 0.015;
        axis.IntervalLength = isVertical ? 45 : 70;
        // A series that is constant but for rounding would get an axis of identical labels.
        axis.MinimumRange = isLogarithmic ? 0 : 1e-3 * largest / unit;
        return new PlotAxis(axis, unit);
    }

    /// <summary>Makes the axis reach these values, whatever is drawn on it.</summary>
    public void Hold(List<double> values)
    {
        var room = Math.Max(Axis.MaximumPadding * (values.Max() - values.Min()) / Unit, Axis.MinimumRange);
        var least = values.Min() / Unit;
        Axis.Minimum = least - (room > 0 ? room : 1);
        Axis.Maximum = (values.Max() / Unit) + room;
    }

    /// <summary>Where a value lies in the image, once that is drawn.</summary>
    public double Pixel(double value) => Axis.Transform(value / Unit);

    /// <summary>OxyPlot reads _{ and ^{ as the start of a subscript or a superscript.</summary>
    public static string Literal(string text) => text.Replace("_{", "_\u200B{").Replace("^{", "^\u200B{");

    private static string InWords(int power) =>
        power switch
        {
            0 => "",
            3 => "thousand",
            6 => "million",
            9 => "billion",
            12 => "trillion",
            _ => $"× {PowerOfTen(power)}",
        };

    private static string PowerOfTen(int power)
    {
        var raised = string.Concat($"{Math.Abs(power)}".Select(digit => "⁰¹²³⁴⁵⁶⁷⁸⁹"[digit - '0']));
        return power < 0 ? $"10⁻{raised}" : $"10{raised}";
    }

    private static string Ordinary(double value) => Words.Exact(Math.Round(value, 12) + 0.0).Replace('-', '−');

    private static string Scientific(double value)
    {
        var power = (int)Math.Floor(Math.Log10(value) + 1e-9);
        var digits = Words.Exact(value / Math.Pow(10, power));
        return digits == "1" ? PowerOfTen(power) : $"{digits}×{PowerOfTen(power)}";
    }
}
