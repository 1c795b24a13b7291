using System.Collections.Concurrent;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>Solves each finite-horizon market of a case once, whichever stages ask for it.</summary>
internal sealed class SolvedEquilibria
{
    private readonly ConcurrentDictionary<Key, Lazy<FSharpResult<Equilibrium, ModelError>>> solved = new();

    /// <summary>By Riccati where that applies, and otherwise on the grid.</summary>
    public FSharpResult<Equilibrium, ModelError> Best(Model model, double? tolerance, CancellationToken cancellation) =>
        Once(model, tolerance, onGrid: !Riccati.applies(model), cancellation);

    public FSharpResult<Equilibrium, ModelError> OnGrid(Model model, double? tolerance, CancellationToken cancellation) =>
        Once(model, tolerance, onGrid: true, cancellation);

    private FSharpResult<Equilibrium, ModelError> Once(Model model, double? tolerance, bool onGrid, CancellationToken cancellation)
    {
        FSharpResult<Equilibrium, ModelError> Solve() =>
            onGrid
                ? Grid.solveWith(cancellation.ThrowIfCancellationRequested, OptionModule.OfNullable(tolerance), model)
                : FiniteHorizon.solveWith(cancellation.ThrowIfCancellationRequested, OptionModule.OfNullable(tolerance), model);

        // Functions cannot be compared, so only a market of plain numbers is recognised.
        if (!model.Dividend.IsBachelier || model.Factors.Length > 0)
        {
            return Solve();
        }

        var cost = model.Cost;
        var key = new Key(model.Economy, cost.Spread, cost.Terms, model.NeedReversion, model.Horizon, model.Endogenous, tolerance, onGrid);
        return solved.GetOrAdd(key, _ => new(Solve)).Value;
    }

    /// <summary>The smooth terms are compared by reference. A cost keeps them when a tax is added to it.</summary>
    private sealed record Key(Economy Economy, double Spread, object SmoothTerms, double NeedReversion, double Horizon, bool Endogenous, double? Tolerance, bool OnGrid);
}
