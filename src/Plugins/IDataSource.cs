namespace AssetPricing.Plugins;

/// <summary>One trading day of a stock.</summary>
/// <param name="Date">The day.</param>
/// <param name="Price">The adjusted close, in currency.</param>
/// <param name="Volume">Shares traded, if known.</param>
public readonly record struct PriceRow(DateOnly Date, double Price, double? Volume);

/// <summary>Somewhere other than a file to get prices from.</summary>
public interface IDataSource<in TSettings>
{
    /// <summary>The rows, in any order. They get the same checks as a price file's.</summary>
    IEnumerable<PriceRow> Read(TSettings settings, CancellationToken cancellation);
}
