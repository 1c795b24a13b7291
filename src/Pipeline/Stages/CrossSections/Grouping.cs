using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.CrossSections;

/// <summary>Turns the names in the settings into assets and their tax rates. Names match in any case.</summary>
internal static class Grouping
{
    /// <summary>A message lists so many of the names that there are.</summary>
    private const int MostListed = 30;

    private static readonly StringComparer AnyCase = StringComparer.OrdinalIgnoreCase;

    public static IReadOnlyList<StockGroup> Assets(CrossSectionSettings settings, MarketStocks stocks)
    {
        var taken = stocks.All.Except(settings.Exclude.Select(name => Find(name, "exclude", stocks))).ToList();
        return settings switch
        {
            _ when taken.Count == 0 => throw new SettingError("exclude", "It names every stock.", "Keep one or more."),
            { Groups: { } groups } => Listed(groups, stocks, taken),
            { GroupColumn: not null } when stocks.All.Count == 1 => throw new SettingError(
                "groupColumn",
                "The market has only one stock.",
                "Give a panel, or leave it out."
            ),
            { GroupColumn: { } column } => ByColumn(column, taken),
            _ => [.. taken.Select(stock => new StockGroup(stock.Name, [stock]))],
        };
    }

    /// <summary>The tax on each asset, or null if the settings name none.</summary>
    public static TaxRates[]? Rates(CrossSectionSettings settings, IReadOnlyList<StockGroup> assets)
    {
        if (settings.Tax is not { Count: > 0 } tax)
        {
            return null;
        }

        var rates = Enumerable.Repeat(new TaxRates(0, 0), assets.Count).ToArray();
        foreach (var (name, sides) in tax)
        {
            if (assets.Index().Where(asset => IsCalled(asset.Item, name)).ToList() is not [var only])
            {
                var remedy =
                    $"The assets are {Some(assets.Select(asset => asset.Name))}. "
                    + "A stock with interrupted data is not among them.";
                throw new SettingError($"tax.{name}", $"No one asset is named '{name}'.", remedy);
            }

            rates[only.Index] = sides;
        }

        return rates;
    }

    private static bool IsCalled(StockGroup asset, string name) =>
        AnyCase.Equals(asset.Name, name)
        || (asset.Members is [var only] && only.Name == asset.Name && only.Aliases.Contains(name, AnyCase));

    private static List<StockGroup> Listed(
        IReadOnlyDictionary<string, string[]> groups,
        MarketStocks stocks,
        List<PanelStock> taken
    )
    {
        var owners = new Dictionary<PanelStock, string>();
        string? ownerOfRest = null;
        foreach (var (group, names) in groups)
        {
            foreach (var name in names)
            {
                if (name == CrossSectionSettings.Rest)
                {
                    RequireFree("The rest", ownerOfRest, group);
                    ownerOfRest = group;
                }
                else
                {
                    var stock = Find(name, $"groups.{group}", stocks);
                    RequireFree($"'{name}'", owners.GetValueOrDefault(stock), group);
                    owners[stock] = group;
                }
            }
        }

        StockGroup Gather(string group)
        {
            var members = taken.Where(stock => (owners.GetValueOrDefault(stock) ?? ownerOfRest) == group).ToList();
            return members.Count > 0
                ? new StockGroup(group, members)
                : throw new SettingError($"groups.{group}", "It has no stock.", "Give it some, or leave it out.");
        }

        return [.. groups.Keys.Select(Gather)];
    }

    private static void RequireFree(string what, string? owner, string group)
    {
        if (owner is not null)
        {
            var places = owner == group ? $"twice in '{group}'" : $"in both '{owner}' and '{group}'";
            throw new SettingError($"groups.{group}", $"{what} stands {places}.", "Put each stock in one group, once.");
        }
    }

    private static PanelStock Find(string name, string key, MarketStocks stocks)
    {
        var found = stocks.Find(name, key);
        return stocks.All.Contains(found)
            ? found
            : throw new SettingError(
                key,
                $"'{name}' is left out of the panel: its data is interrupted, or it has no share count.",
                "Do not name it, or narrow the window with --from and --to."
            );
    }

    private static List<StockGroup> ByColumn(string column, List<PanelStock> stocks)
    {
        var unlabelled = stocks.Where(stock => !stock.Labels.ContainsKey(column)).ToList();
        if (unlabelled.Count > 0)
        {
            throw new SettingError(
                "groupColumn",
                $"The column '{column}' names no group for {Some(unlabelled.Select(stock => stock.Name))}.",
                "Fill it in, exclude them, or list the groups instead."
            );
        }

        var groups = stocks.GroupBy(stock => stock.Labels[column], AnyCase);
        return [.. groups.Select(group => new StockGroup(group.Key, [.. group]))];
    }

    private static string Some(IEnumerable<string> names) => Words.Some(names, MostListed);
}
