using OxyPlot;

namespace AssetPricing.Report;

/// <summary>Sizes text a little wider than Helvetica, so that any sans-serif font fits.</summary>
/// <remarks>Its base is the exporter's default measurer, and nothing is drawn on it.</remarks>
internal sealed class TextMeasurer() : PdfRenderContext(0, 0, OxyColors.Undefined)
{
    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * (text ?? "").Sum(Width), 1.15 * fontSize);

    private static double Width(char letter) =>
        letter switch
        {
            _ when " .,:;'|!ijlft()".Contains(letter) => 0.33,
            _ when letter > '\u2E7F' || "mwMW%@".Contains(letter) => 1,
            _ when char.IsUpper(letter) => 0.75,
            _ => 0.6,
        };
}
