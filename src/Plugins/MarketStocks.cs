namespace AssetPricing.Plugins;

/// <summary>A stock of the market's panel.</summary>
public sealed class PanelStock
{
    internal PanelStock() { }

    /// <summary>Its identifier in the panel.</summary>
    public string Name { get; internal init; } = "";

    /// <summary>Its other identifiers, such as a ticker beside a PERMNO.</summary>
    public IReadOnlyList<string> Aliases { get; internal init; } = [];

    /// <summary>Its latest entry in each <see cref="IPanelSettings.GroupColumn"/> in which it has any.</summary>
    public IReadOnlyDictionary<string, string> Labels { get; internal init; } = new Dictionary<string, string>();

    /// <summary>The mean of the price paid times the volume, in currency a day.</summary>
    public double TradedValue { get; internal init; }

    /// <summary>Its place in the panel.</summary>
    internal int Index { get; init; }
}

/// <summary>Stocks that are taken together as one asset, which is their average stock.</summary>
/// <param name="Name">The asset's name.</param>
/// <param name="Members">One or more.</param>
public sealed record StockGroup(string Name, IReadOnlyList<PanelStock> Members);

/// <summary>The stocks that make up the market's average stock. A market of one stock has that one.</summary>
public sealed class MarketStocks
{
    private readonly Func<IReadOnlyList<StockGroup>, PanelFigures> figuresOf;

    internal MarketStocks(Func<IReadOnlyList<StockGroup>, PanelFigures> figuresOf) => this.figuresOf = figuresOf;

    /// <summary>In the panel's order.</summary>
    public IReadOnlyList<PanelStock> All { get; internal init; } = [];

    /// <summary>The names of those that are left out, for interrupted data or for want of a share count.</summary>
    public IReadOnlyList<string> LeftOut { get; internal init; } = [];

    /// <summary>The figures and correlations of some groups, with any stated expected return.</summary>
    /// <exception cref="ModelFailure">There are too many groups, or too few days.</exception>
    /// <exception cref="SettingError">The experiment states a figure for the panel as a whole.</exception>
    public PanelFigures Figures(IReadOnlyList<StockGroup> groups) => figuresOf(groups);
}
