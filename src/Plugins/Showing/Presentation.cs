namespace AssetPricing.Plugins.Showing;

/// <summary>
/// What readers see of a stage. The terminal prints its findings and tables, and the report all of it.
/// </summary>
public sealed class Presentation
{
    /// <summary>The heading of its part of the report. By default, the title of its first table.</summary>
    public string? Title { get; init; }

    /// <summary>
    /// Whether it answers a question that was asked, such as that of a tax. It then comes before the stages that
    /// describe the market, even those that lead.
    /// </summary>
    public bool ComesFirst { get; init; }

    /// <summary>Its answer on one page, with which the report opens.</summary>
    public Summary? Summary { get; init; }

    /// <summary>Results among which the report's reader chooses, under the summary.</summary>
    public WhatIf? WhatIf { get; init; }

    /// <summary>What the results mean, each in a sentence or two.</summary>
    public IList<string> Findings { get; init; } = [];

    /// <summary>Its tables.</summary>
    public IList<TextTable> Tables { get; init; } = [];

    /// <summary>Its figures.</summary>
    public IList<Figure> Figures { get; init; } = [];

    /// <summary>Its long tables, which the report's reader can sort and filter.</summary>
    public IList<Listing> Listings { get; init; } = [];

    /// <summary>The report's title, if this stage comes first and the experiment states none.</summary>
    public string? Subject { get; init; }

    /// <summary>
    /// The sheets of a workbook that is named after the stage. Its last has the summary's assumptions.
    /// </summary>
    public IList<Listing> Sheets { get; init; } = [];

    internal IEnumerable<TextTable> AllTables => Summary is null ? Tables : Tables.Prepend(Summary.Table);

    internal IEnumerable<Figure> AllFigures => Summary?.Figure is { } figure ? Figures.Prepend(figure) : Figures;
}
