using Microsoft.FSharp.Core;

namespace AssetPricing;

/// <summary>Builds markets that carry their horizon, and solves them by each deterministic method.</summary>
internal static class Solving
{
    public static Market Over(double days, Economy economy, Cost cost) => MarketModule.create(economy, cost).Over(days);

    public static FSharpResult<Solution, ModelError> Automatically(Market market) => By(MethodModule.automatic, market);

    public static FSharpResult<Solution, ModelError> ByRiccati(Market market) => By(MethodModule.riccati, market);

    public static FSharpResult<Solution, ModelError> ByGrid(double tolerance, Market market) =>
        By(MethodModule.withTolerance(tolerance, MethodModule.grid), market);

    private static FSharpResult<Solution, ModelError> By(Method method, Market market) =>
        MarketModule.solveBy(method, HorizonModule.days(market.Days), market);

    extension(Solution solved)
    {
        public double PriceError => solved.PriceAdjustment.Error.Value;

        public double VolatilityError => solved.VolatilityAdjustment.Error.Value;
    }
}
