using System.Net;

namespace AssetPricing.Report;

/// <summary>What all parts of a page share. Every text that enters the page is escaped here.</summary>
internal static class Html
{
    private const int MostLetters = 2000;
    private const int MostItems = 200;

    public static string Escape(string text) => WebUtility.HtmlEncode(UserText.Short(text, MostLetters));

    public static string Note(string text) => $"<p class=\"note\">{Escape(text)}</p>";

    public static string List(IEnumerable<string> items)
    {
        var all = items.ToList();
        var shown = all.Count > MostItems ? [.. all.Take(MostItems), $"And {all.Count - MostItems} more."] : all;
        return $"<ul>{string.Concat(shown.Select(item => $"<li>{Escape(item)}</li>"))}</ul>";
    }

    /// <summary>A file that is built into the program, with the line ends that a browser makes of any.</summary>
    public static string Resource(string name)
    {
        using var reader = new StreamReader(typeof(Html).Assembly.GetManifestResourceStream(name)!);
        return reader.ReadToEnd().ReplaceLineEndings("\n");
    }
}
