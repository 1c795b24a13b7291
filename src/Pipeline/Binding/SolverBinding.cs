using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;
using Microsoft.Extensions.DependencyInjection;

namespace AssetPricing.Pipeline.Binding;

/// <summary>Binds a setting that names a solver, whose own keys stand beside it.</summary>
internal static class SolverBinding
{
    public static IEnumerable<string> AllKeys(Catalog catalog) =>
        catalog.All(OfferKind.Solver).SelectMany(solver => Key.Of(solver.Settings)).Select(key => key.Name);

    /// <param name="given">The object that has the setting.</param>
    /// <param name="path">That object's path.</param>
    public static SolverChoice Bind(Binder binder, Key key, JsonObject given, string path)
    {
        var place = Json.Join(path, key.Name);
        var name = given[key.Name] is { } stated ? binder.Bind<string>(stated, place) : Binder.DefaultSolver;
        string[] present = [.. given.Select(field => field.Key)];
        var chosen = binder.Bind(binder.Find(OfferKind.Solver, name, place), given, path, present);

        var used = Key.Of(chosen.Offer.Settings)
            .Concat(Key.Of(key.Property.ReflectedType!))
            .Select(own => own.Name)
            .ToList();
        var foreign = (
            from solver in binder.Catalog.All(OfferKind.Solver)
            from other in Key.Of(solver.Settings)
            where given[other.Name] is not null && !used.Contains(other.Name)
            select (Key: other.Name, Solver: solver)
        ).ToList();
        foreach (var solver in foreign.Select(entry => entry.Solver).Distinct())
        {
            _ = binder.Bind(solver, given, path, present);
        }

        bool TakesLong(Market market) =>
            ((ISolver)chosen.Services.GetRequiredService(chosen.Offer.Implementation)).TakesLong(market);

        return new SolverChoice(chosen.Offer.Name, context => chosen.Call<SolverResult>(context))
        {
            TakesLong = TakesLong,
            IgnoredDevice = (chosen.Settings as IDeviceSettings)?.IgnoredDevice,
            // Of auto and field, which share their keys, the later is the one to name.
            UnusedKeys =
            [
                .. foreign.GroupBy(entry => entry.Key, (unused, owners) => (unused, owners.Last().Solver.Name)),
            ],
        };
    }
}
