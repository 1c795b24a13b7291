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
                    market.Over(horizon),
                    OptionModule.OfNullable(tolerance),
                    cancellation.ThrowIfCancellationRequested
                )
            );

        // Functions cannot be compared, so only a market of plain numbers is recognised.
        var values = market.Values;
        if (
            !values.Dividend.IsBachelier
            || values.Factors.Length > 0
            || values.Endowments is not null
            || values.Changes.Length > 0
            || values.Covered != Market.UsualCover
        )
        {
            return Afresh();
        }

        var isGrid = method == MethodModule.automatic && !MethodModule.isExactFor(market.Over(horizon));
        var key = new Key(
            isGrid ? MethodModule.grid : method,
            values.Economy,
            (values.Cost.Spread, values.Cost.Terms, values.CostFactors),
            values.Tax,
            values.NeedReversion,
            values.Endogenous,
            (horizon.Days, horizon.DividendYield is not null),
            tolerance
        );
        return solved.GetOrAdd(key, _ => new(Afresh)).Value;
    }

    /// <summary>A cost's smooth terms and factors are compared by reference. A tax changes neither.</summary>
    private sealed record Key(
        Method Method,
        Economy Economy,
        (double Spread, object Terms, object Factors) Cost,
        TaxRates Tax,
        double NeedReversion,
        bool Endogenous,
        (double Days, bool IsPerpetual) Horizon,
        double? Tolerance
    );
}
