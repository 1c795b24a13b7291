using AssetPricing.Plugins.Showing;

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

    /// <summary>The price paid times the volume, in currency for each of the panel's days.</summary>
    public double TradedValue { get; internal init; }

    /// <summary>Its dated rows. Null unless a stage has <see cref="IPanelSettings.NeedsHistories"/>.</summary>
    public StockHistory? History { get; internal init; }

    /// <summary>Its place in the panel.</summary>
    internal int Index { get; init; }
}

/// <summary>Stocks that are taken together as one asset, which is their average stock.</summary>
/// <param name="Name">The asset's name.</param>
/// <param name="Members">One or more.</param>
public sealed record StockGroup(string Name, IReadOnlyList<PanelStock> Members);

/// <summary>The market's stocks. A market of one stock has that one.</summary>
public sealed class MarketStocks
{
    /// <summary>A message lists so many of the names that there are.</summary>
    private const int MostListed = 30;

    private readonly Func<IReadOnlyList<StockGroup>, PanelFigures> figuresOf;
    private readonly Func<CostChoice, IReadOnlyList<TradedStock>> underCost;

    internal MarketStocks(
        Func<IReadOnlyList<StockGroup>, PanelFigures> figuresOf,
        Func<CostChoice, IReadOnlyList<TradedStock>> underCost
    )
    {
        this.figuresOf = figuresOf;
        this.underCost = underCost;
    }

    /// <summary>Every stock that has a price on any day, in the panel's order.</summary>
    public IReadOnlyList<PanelStock> Listed { get; internal init; } = [];

    /// <summary>Those that make up the average stock, in the same order.</summary>
    public IReadOnlyList<PanelStock> All { get; internal init; } = [];

    /// <summary>The names of those that are left out, for interrupted data or for want of a share count.</summary>
    public IReadOnlyList<string> LeftOut => field ??= [.. Listed.Except(All).Select(stock => stock.Name)];

    /// <summary>The period that <see cref="Trading"/> describes. Null if the experiment states the figures.</summary>
    public BaseYear? BaseYear { get; internal init; }

    internal Func<IReadOnlyList<PanelStock>, DateOnly, DateOnly, CostChoice, TradedStock[]>? Between { get; init; }

    /// <summary>The figures and costs of some stocks that have a history, from one date to another.</summary>
    /// <exception cref="SettingError">They are in several currencies, or the panel has no such dates.</exception>
    public IReadOnlyList<TradedStock> TradingBetween(
        IReadOnlyList<PanelStock> stocks,
        DateOnly first,
        DateOnly last,
        CostChoice cost
    ) =>
        Between is not null && stocks.All(stock => stock.History is not null)
            ? Between(stocks, first, last, cost)
            : throw new InvalidOperationException("It takes a panel, and a stage whose settings need histories.");

    /// <summary>The figures and correlations of some groups, with any stated expected return.</summary>
    /// <exception cref="ModelFailure">There are too many groups, or too few days.</exception>
    /// <exception cref="SettingError">The experiment states a figure for the panel as a whole.</exception>
    public PanelFigures Figures(IReadOnlyList<StockGroup> groups) => figuresOf(groups);

    /// <summary>
    /// A stock's own figures in the base year, with the cost that the stage's <see cref="IPanelSettings.Cost"/> names.
    /// </summary>
    public TradedStock Trading(PanelStock stock, CostChoice cost) => underCost(cost)[stock.Index];

    /// <summary>The one listed stock that has a name, in any case, or failing that an alias.</summary>
    /// <param name="name">What the user wrote.</param>
    /// <param name="key">The setting that has it.</param>
    /// <exception cref="SettingError">No stock has, or several have.</exception>
    public PanelStock Find(string name, string key)
    {
        static string Names(IEnumerable<PanelStock> stocks) =>
            Words.Some(stocks.Select(stock => stock.Name), MostListed);

        var anyCase = StringComparer.OrdinalIgnoreCase;
        var named = Listed.Where(stock => anyCase.Equals(stock.Name, name)).ToList();
        var found = named.Count > 0 ? named : [.. Listed.Where(stock => stock.Aliases.Contains(name, anyCase))];
        return found switch
        {
            [var only] => only,
            [] => throw new SettingError(key, $"The panel has no stock '{name}'.", $"It has {Names(Listed)}."),
            _ => throw new SettingError(key, $"'{name}' names several stocks.", $"Pick from {Names(found)}."),
        };
    }
}
