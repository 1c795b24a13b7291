namespace AssetPricing.Plugins.Showing;

/// <summary>A setting that the report's reader can move, among the values that the rows have for it.</summary>
/// <param name="Quantity">What it is. Its key names it in the page's address.</param>
/// <param name="Initial">The value at which it starts.</param>
public sealed record Control(Quantity Quantity, double? Initial)
{
    /// <summary>What to call the choice of the rows that have no value for it.</summary>
    public string NullLabel { get; init; } = "none";

    /// <summary>What the reader must know to use it, if anything.</summary>
    public string? Note { get; init; }
}

/// <summary>
/// Results that were computed for many settings. The report has a slider for each setting, and shows the outcomes at
/// the chosen ones, with a curve of the first outcome against the first setting. It computes nothing itself.
/// </summary>
/// <param name="Controls">The settings.</param>
/// <param name="Outcomes">The results.</param>
/// <param name="Rows">
/// For each combination, the settings' values followed by the outcomes'. An outcome that is not known is null, and a
/// combination may be missing.
/// </param>
public sealed record WhatIf(
    IReadOnlyList<Control> Controls,
    IReadOnlyList<Quantity> Outcomes,
    IReadOnlyList<double?[]> Rows
)
{
    /// <summary>Values of the first setting to point out, such as today's.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];
}
