namespace AssetPricing.Plugins.Showing;

/// <summary>A stage's answer on one printed page. The report's findings leave out its basis and limits.</summary>
/// <param name="Result">The central result, in a few words that are printed large.</param>
/// <param name="Answer">What it is, and its range, in a sentence or two.</param>
/// <param name="Table">About ten rows.</param>
public sealed record Summary(string Result, string Answer, TextTable Table)
{
    /// <summary>One figure under the table.</summary>
    public Figure? Figure { get; init; }

    /// <summary>What the answer rests on, in a few items.</summary>
    public IReadOnlyList<string> Basis { get; init; } = [];

    /// <summary>The limits that bear on it, in as many.</summary>
    public IReadOnlyList<string> Limits { get; init; } = [];
}
