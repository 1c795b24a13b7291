using System.Collections.Concurrent;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>Solves each equilibrium of a case once, whichever stages ask for it.</summary>
internal sealed class SolvedEquilibria
{
    private readonly ConcurrentDictionary<object, Lazy<FSharpResult<Solution, ModelError>>> solved = new();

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
                    Effort.Full(cancellation.ThrowIfCancellationRequested)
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

        // A cost's smooth terms and factors are compared by reference. A tax changes neither.
        var key = new
        {
            Method = isGrid ? MethodModule.grid : method,
            values.Economy,
            Cost = (values.Cost.Spread, (object)values.Cost.Terms, (object)values.CostFactors),
            values.Tax,
            values.NeedReversion,
            values.Endogenous,
            Horizon = (horizon.Days, IsPerpetual: horizon.DividendYield is not null),
            Tolerance = tolerance,
        };
        return solved.GetOrAdd(key, _ => new(Afresh)).Value;
    }
}
