namespace AssetPricing.Plugins;

/// <summary>
/// A setting that says where each stock's cost comes from. In an experiment it is <c>"estimate"</c>, a fraction of the
/// price, or <c>{ "column": "Cost" }</c>. A cost is what one side pays, without tax.
/// </summary>
public sealed record CostChoice
{
    internal CostChoice() { }

    /// <summary>Each stock's cost is estimated from its own data.</summary>
    public static CostChoice Estimate { get; } = new();

    /// <summary>
    /// The calibration's <c>proportionalCost</c> if the experiment states one, and else the estimate.
    /// </summary>
    public static CostChoice Default { get; } = new() { IsDefault = true };

    /// <summary>The one cost of all stocks, if that is stated.</summary>
    public double? Fraction { get; internal init; }

    /// <summary>The column that states each stock's cost, if one does.</summary>
    public string? Column { get; internal init; }

    private bool IsDefault { get; init; }
}
