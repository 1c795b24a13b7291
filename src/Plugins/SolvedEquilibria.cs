using System.Collections.Concurrent;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>Solves each equilibrium of a case once, whichever stages ask for it.</summary>
internal sealed class SolvedEquilibria
{
    private readonly ConcurrentDictionary<Key, Lazy<FSharpResult<Solution, ModelError>>> solved = new();

    public FSharpResult<Solution, ModelError> Solve(
        Method method,
        Market market,
        Horizon horizon,
        double? tolerance,
        CancellationToken cancellation
    )
    {
        FSharpResult<Solution, ModelError> Afresh() =>
            method.Solve(
                new Request(
                    market,
                    horizon,
                    OptionModule.OfNullable(tolerance),
                    cancellation.ThrowIfCancellationRequested
                )
            );

        // Functions cannot be compared, so only a market of plain numbers is recognised.
        var model = market.Over(horizon);
        if (!model.Dividend.IsBachelier || model.Factors.Length > 0 || model.Endowments is not null)
        {
            return Afresh();
        }

        var isGrid = method == MethodModule.automatic && !Coverage.Automatic(model)[0].Covers(model);
        var key = new Key(
            isGrid ? MethodModule.grid : method,
            model.Economy,
            (model.Cost.Spread, model.Cost.Terms, model.CostFactors),
            model.NeedReversion,
            model.Endogenous,
            (horizon.Days, model.IsPerpetual),
            tolerance
        );
        return solved.GetOrAdd(key, _ => new(Afresh)).Value;
    }

    /// <summary>A cost's smooth terms and factors are compared by reference. A tax changes neither.</summary>
    private sealed record Key(
        Method Method,
        Economy Economy,
        (double Spread, object Terms, object Factors) Cost,
        double NeedReversion,
        bool Endogenous,
        (double Days, bool IsPerpetual) Horizon,
        double? Tolerance
    );
}
