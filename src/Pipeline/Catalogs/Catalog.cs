using AssetPricing.Plugins;
using Microsoft.Extensions.DependencyInjection;

namespace AssetPricing.Pipeline.Catalogs;

/// <summary>An offer with its checked settings.</summary>
internal sealed record Bound(Offer Offer, object Settings, IServiceProvider Services)
{
    public bool IsBuiltIn => Catalog.IsBuiltIn(Offer);

    public T Call<T>(object context) =>
        (T)(Offer.Call(Services, Settings, context) ?? throw new InvalidOperationException("It returned null."));
}

/// <summary>A plug-in that was loaded from a file.</summary>
internal sealed record PluginFile(string Path);

/// <summary>Everything that experiments can name.</summary>
internal sealed class Catalog
{
    /// <summary>The type of a cost that adds up others. It is no offer, because it holds offers.</summary>
    public const string Sum = "sum";

    private readonly List<Offer> offers;

    public Catalog(IEnumerable<Offer> offers, IEnumerable<PluginFile> plugins, IServiceProvider services)
    {
        this.offers = [.. offers];
        RequireDistinct(this.offers);
        PluginFiles = [.. plugins.Select(plugin => plugin.Path)];
        Services = services;
    }

    /// <summary>For settings that name nothing on offer.</summary>
    public static Catalog Empty => new([], [], new ServiceCollection().BuildServiceProvider());

    public IServiceProvider Services { get; }

    public IReadOnlyList<string> PluginFiles { get; }

    public static bool IsBuiltIn(Offer offer) => offer.Implementation.Assembly == typeof(Catalog).Assembly;

    public static string Noun(OfferKind kind) =>
        kind == OfferKind.DataSource ? "data source" : kind.ToString().ToLowerInvariant();

    public static void RequireDistinct(IEnumerable<Offer> offers)
    {
        HashSet<(OfferKind, string)> taken = [(OfferKind.Cost, Sum)];
        if (offers.FirstOrDefault(offer => !taken.Add((offer.Kind, offer.Name.ToLowerInvariant()))) is { } clash)
        {
            var name = clash.Name.ToLowerInvariant();
            throw new InvalidOperationException($"The {Noun(clash.Kind)} name '{name}' is taken.");
        }
    }

    public IEnumerable<Offer> All() => offers.OrderBy(offer => offer.Kind);

    public IEnumerable<Offer> All(OfferKind kind) => offers.Where(offer => offer.Kind == kind);

    public Offer? Find(OfferKind kind, string name) =>
        All(kind).FirstOrDefault(offer => offer.Name.Equals(name, StringComparison.OrdinalIgnoreCase));

    /// <summary>The names that an experiment can give as a type of this kind.</summary>
    public List<string> Names(OfferKind kind) =>
        [.. All(kind).Select(offer => offer.Name), .. kind == OfferKind.Cost ? [Sum] : Array.Empty<string>()];
}
