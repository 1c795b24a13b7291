using System.Net;
using System.Security.Cryptography;
using System.Text;
using AssetPricing.Plugins.Showing;
using Microsoft.Extensions.Logging;
using static AssetPricing.Report.Html;

namespace AssetPricing.Report;

/// <summary>An HTML page that needs no other file or network, with a table of contents.</summary>
internal sealed class Page(string title, string subtitle, ILogger log)
{
    public const string FileName = "report.html";

    /// <summary>What every version has written near the top of a page.</summary>
    public const string Signature = "content=\"default-src 'none'; style-src 'unsafe-inline'; img-src data:";

    // These keep a page within what a browser opens at once and a mail server carries.
    private const int PageBudget = 9_000_000;
    private const int TableBudget = 7_000_000;
    private const int MostCodeLetters = 200_000;

    /// <summary>Markup, or null for the place of the next figure.</summary>
    private readonly List<string?> parts = [];
    private readonly List<string> contents = [];
    private readonly PageFigures figures = new(log);
    private readonly FileNames whatIfs = new();
    private int length;
    private bool hasControls;

    /// <summary>The market's, which the units of figures, listings and controls then name.</summary>
    public string? Currency { get; init; }

    public Page Heading(string text)
    {
        // No figure's name has a capital letter.
        var id = $"Part{contents.Count + 1}";
        contents.Add($"<li><a href=\"#{id}\">{Escape(text)}</a></li>");
        return Add($"<h2 id=\"{id}\">{Escape(text)}</h2>");
    }

    public Page Note(string text) => Add(Html.Note(text));

    public Page List(IEnumerable<string> items) => Add(Html.List(items));

    public Page Code(string text)
    {
        var shown = text.Length > MostCodeLetters ? text[..MostCodeLetters] + "…" : text;
        return Add($"<pre>{WebUtility.HtmlEncode(shown)}</pre>");
    }

    /// <inheritdoc cref="HtmlTables.Of(TextTable, Func{string, string?}?)"/>
    public Page Table(TextTable table, Func<string, string?>? link = null) =>
        AddIfRoom(table.Title, HtmlTables.Of(table, link));

    public Page Listing(Listing listing)
    {
        hasControls = true;
        return AddIfRoom(listing.Title, HtmlTables.Of(listing, Currency));
    }

    /// <param name="name">Tells its controls from others in the page's address.</param>
    public Page WhatIf(WhatIf whatIf, string name)
    {
        hasControls = true;
        return AddIfRoom("What if", new WhatIfPanel(whatIf, whatIfs.For(name), Currency).Markup());
    }

    /// <summary>A part that ends a printed page.</summary>
    public Page Summary(string heading, Summary summary)
    {
        static string Column(string name, IReadOnlyList<string> items) =>
            items.Count > 0 ? $"<div><h3>{name}</h3>{Html.List(items)}</div>" : "";

        Add("<section class=\"summary\">").Heading(heading);
        Add($"<p class=\"result\">{Escape(summary.Result)}</p><p>{Escape(summary.Answer)}</p>").Table(summary.Table);
        if (summary.Figure is { } figure)
        {
            AddFigure(figure, PlotSize.Low);
        }

        var columns = Column("What it rests on", summary.Basis) + Column("Limits", summary.Limits);
        return Add($"<div class=\"columns\">{columns}</div></section>");
    }

    /// <summary>Adds the figures that have data, in the page and as SVG and CSV files under figures/.</summary>
    public Page Figures(IEnumerable<Figure> all)
    {
        foreach (var figure in all)
        {
            AddFigure(figure, PlotSize.Usual);
        }

        return this;
    }

    /// <summary>The page and its figures, by file name.</summary>
    public Dictionary<string, byte[]> Finish()
    {
        var drawn = new Queue<string>(figures.Draw(PageBudget - length));
        var script = hasControls ? Resource("report.js") : null;

        // The policy lets this one script run, and nothing be fetched.
        var allowed = script is null
            ? ""
            : $"; script-src 'sha256-{Convert.ToBase64String(SHA256.HashData(Encoding.UTF8.GetBytes(script)))}'";
        var html = $"""
            <!DOCTYPE html>
            <html lang="en"><head><meta charset="utf-8">
            <meta name="viewport" content="width=device-width, initial-scale=1">
            <meta http-equiv="Content-Security-Policy"
              {Signature}{allowed}">
            <link rel="icon" href="data:,"><title>{Escape(title)}</title>
            <style>{Resource("report.css")}</style></head><body>
            <h1>{Escape(title)}</h1>{Html.Note(subtitle)}
            <nav aria-label="Contents"><b>Contents</b> <ol>{string.Join(' ', contents)}</ol></nav>
            <main>
            {string.Join('\n', parts.Select(part => part ?? drawn.Dequeue()))}
            </main>{(script is null ? "" : $"<script>{script}</script>")}</body></html>

            """;
        return new(figures.Files) { [FileName] = Encoding.UTF8.GetBytes(html) };
    }

    private void AddFigure(Figure figure, PlotSize size)
    {
        if (figures.TryAdd(figure.In(Currency), size))
        {
            parts.Add(null);
        }
    }

    private Page AddIfRoom(string name, string markup) =>
        length + markup.Length <= TableBudget ? Add(markup) : Note($"The page has no room for \"{name}\".");

    private Page Add(string markup)
    {
        parts.Add(markup);
        length += markup.Length;
        return this;
    }
}
