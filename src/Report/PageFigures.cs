using AssetPricing.Plugins.Showing;
using Microsoft.Extensions.Logging;
using Microsoft.FSharp.Core;
using static AssetPricing.Report.Html;

namespace AssetPricing.Report;

/// <summary>The figures of a page, which are drawn together once all are known.</summary>
internal sealed class PageFigures(ILogger log)
{
    private const int MostFigures = 200;

    private readonly FileNames names = new();
    private readonly List<(Figure Figure, string Id, PlotSize Size)> wanted = [];

    /// <summary>Each figure as SVG and as CSV, by file name.</summary>
    public Dictionary<string, byte[]> Files { get; } = [];

    /// <summary>Takes a figure, unless it has no data or there are too many.</summary>
    public bool TryAdd(Figure figure, PlotSize size)
    {
        var prepared = DrawnFigure.Prepare(figure);
        var isTaken = prepared.Curves.Count > 0 && wanted.Count < MostFigures;
        if (isTaken)
        {
            wanted.Add((prepared, names.For(figure.Name), size));
        }

        return isTaken;
    }

    /// <summary>The markup of each figure that was taken. Those beyond the room are only named.</summary>
    /// <param name="room">The letters that the page has left.</param>
    public IEnumerable<string> Draw(int room)
    {
        var draw = FuncConvert.FromFunc((int index) => DrawOne(index));
        var drawings = Parallel.map(draw, [.. Enumerable.Range(0, wanted.Count)]);
        var shown = 0;
        foreach (var ((figure, id, _), drawn) in wanted.Zip(drawings))
        {
            if (drawn is null)
            {
                yield return Note($"The figure \"{figure.Title}\" could not be drawn.");
                continue;
            }

            Files[$"figures/{id}.svg"] = drawn.Image;
            Files[$"figures/{id}.csv"] = drawn.Data;
            var markup =
                $"<figure id=\"{id}\">{drawn.Svg}<figcaption>"
                + $"<b>Figure {shown + 1}. {Escape(figure.Title)}.</b> {Escape(figure.Caption)} "
                + $"{Download("SVG", $"{id}.svg", "image/svg+xml", drawn.Image)} "
                + $"{Download("CSV", $"{id}.csv", "text/csv", drawn.Data)}</figcaption></figure>";
            if (markup.Length > room)
            {
                yield return Note($"The page has no room for the figure \"{figure.Title}\". It is figures/{id}.svg.");
                continue;
            }

            room -= markup.Length;
            shown++;
            yield return markup;
        }
    }

    private static string Download(string label, string file, string type, byte[] content) =>
        $"<a download=\"{file}\" href=\"data:{type};base64,{Convert.ToBase64String(content)}\">{label}</a>";

    /// <summary>A figure that cannot be drawn must not cost the run its results.</summary>
    private DrawnFigure? DrawOne(int index)
    {
        var (figure, id, size) = wanted[index];
        try
        {
            return DrawnFigure.Of(figure, id, size);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            log.LogWarning("The figure {Figure} could not be drawn: {Cause}", id, error.Message);
            return null;
        }
    }
}
