using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Results;

/// <summary>How a plug-in's stage was shown, as <c>presentation.json</c> holds it.</summary>
internal sealed record StoredPresentation(
    bool Leads,
    IList<string> Findings,
    IList<TextTable> Tables,
    IList<StoredPresentation.StoredFigure> Figures,
    IList<StoredPresentation.StoredHeadline> Headlines,
    int? MostSummarisedItems
)
{
    public string? Title { get; init; }

    public bool ComesFirst { get; init; }

    public StoredSummary? Summary { get; init; }

    public WhatIf? WhatIf { get; init; }

    public IList<Listing>? Listings { get; init; }

    public string? Subject { get; init; }

    public IList<Listing>? Sheets { get; init; }

    public static StoredPresentation Of(Presentation shown, ITypedStage stage)
    {
        static StoredCurve CurveOf(Curve curve) =>
            new(
                curve.Name,
                curve.Style,
                curve.AsMarkers,
                curve.InLegend,
                [.. curve.Points.Select(point => point.X)],
                [.. curve.Points.Select(point => point.Y)],
                curve.IsEmphasised,
                curve.IsNamed
            );

        static StoredFigure FigureOf(Figure figure) =>
            new(
                figure.Name,
                figure.Title,
                figure.Caption,
                figure.X,
                figure.Y,
                figure.IsLogarithmic,
                [.. figure.Curves.Select(CurveOf)],
                figure.Marks
            );

        var headlines = stage.Headlines.Select(headline => new StoredHeadline(
            headline.Quantity,
            EntryFormat.StoredPath(headline.Path)
        ));
        return new StoredPresentation(
            stage.Leads,
            shown.Findings,
            shown.Tables,
            [.. shown.Figures.Select(FigureOf)],
            [.. headlines],
            stage.MostSummarisedItems
        )
        {
            Title = shown.Title,
            ComesFirst = shown.ComesFirst,
            Summary = shown.Summary is { } own
                ? new(
                    own.Result,
                    own.Answer,
                    own.Table,
                    own.Figure is null ? null : FigureOf(own.Figure),
                    own.Basis,
                    own.Limits
                )
                : null,
            WhatIf = shown.WhatIf,
            Listings = shown.Listings,
            Subject = shown.Subject,
            Sheets = shown.Sheets,
        };
    }

    public static JsonObject WriteAll(Dictionary<string, StoredPresentation> stages) =>
        new() { ["formatVersion"] = Json.FormatVersion, ["stages"] = JsonFields.Node(stages) };

    /// <summary>By the stages' names. A run without a plug-in's stage has none.</summary>
    public static Dictionary<string, StoredPresentation> ReadAll(string folder)
    {
        var stages = RunFiles.Existing(folder, RunFiles.Presentations) is { } path ? Json.Stored(path)["stages"] : null;
        return (stages is null ? null : JsonFields.Read<Dictionary<string, StoredPresentation>>(stages)) ?? [];
    }

    public Presentation ToPresentation()
    {
        static Curve CurveOf(StoredCurve curve) =>
            new(curve.Name, curve.Style, curve.X.Zip(curve.Y))
            {
                AsMarkers = curve.AsMarkers,
                InLegend = curve.InLegend,
                IsEmphasised = curve.IsEmphasised,
                IsNamed = curve.IsNamed,
            };

        static Figure FigureOf(StoredFigure figure) =>
            new(figure.Name, figure.Title, figure.Caption, figure.X, figure.Y, [.. figure.Curves.Select(CurveOf)])
            {
                IsLogarithmic = figure.IsLogarithmic,
                Marks = figure.Marks ?? [],
            };

        return new Presentation
        {
            Title = Title,
            ComesFirst = ComesFirst,
            Summary = Summary is { } own
                ? new(own.Result, own.Answer, own.Table)
                {
                    Figure = own.Figure is null ? null : FigureOf(own.Figure),
                    Basis = own.Basis,
                    Limits = own.Limits,
                }
                : null,
            WhatIf = WhatIf,
            Listings = Listings ?? [],
            Subject = Subject,
            Sheets = Sheets ?? [],
            Findings = Findings,
            Tables = Tables,
            Figures = [.. Figures.Select(FigureOf)],
        };
    }

    public IEnumerable<Headline> ToHeadlines() =>
        Headlines.Select(headline => new Headline(headline.Quantity, headline.Path));

    internal sealed record StoredCurve(
        string Name,
        int Style,
        bool AsMarkers,
        bool InLegend,
        double[] X,
        double[] Y,
        bool IsEmphasised,
        bool IsNamed
    );

    internal sealed record StoredFigure(
        string Name,
        string Title,
        string Caption,
        Quantity X,
        Quantity Y,
        bool IsLogarithmic,
        StoredCurve[] Curves,
        IReadOnlyList<Mark>? Marks
    );

    internal sealed record StoredSummary(
        string Result,
        string Answer,
        TextTable Table,
        StoredFigure? Figure,
        IReadOnlyList<string> Basis,
        IReadOnlyList<string> Limits
    );

    internal sealed record StoredHeadline(Quantity Quantity, string Path);
}
