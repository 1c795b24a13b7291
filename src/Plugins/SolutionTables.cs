using AssetPricing.Plugins.Showing;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>The tables of a solution, whichever solver found it.</summary>
internal static class SolutionTables
{
    /// <summary>The paper compares trading rates so many days before the end.</summary>
    private const double PaperDaysLeft = 25;

    /// <summary>A sample path has about a step a day, but within these numbers of steps.</summary>
    private const int FewestSteps = 40;
    private const int MostSteps = 400;

    /// <summary>Trading rates are tabulated within so many standard deviations of the imbalance.</summary>
    private const double RateSpan = 2.5;

    /// <summary>So many spans are tried, from that down to none.</summary>
    private const int RateSpans = 51;

    /// <summary>When trading rates are compared: as in the paper, or half-way through a shorter horizon.</summary>
    public static double RateDaysLeft(SolverContext context) =>
        context.Horizon > PaperDaysLeft ? PaperDaysLeft : context.Horizon / 2;

    public static void AddPaths(
        SolverResult result,
        string name,
        SolverContext context,
        Func<BrownianPath, int, FSharpResult<Snapshot[], ModelError>> simulate,
        int? givenSteps = null
    )
    {
        var steps = givenSteps ?? (int)Math.Min(FewestSteps * Math.Ceiling(context.Horizon / FewestSteps), MostSteps);

        // Each path becomes rows as soon as it is simulated, which takes far less memory.
        bool Succeeded(FSharpResult<Snapshot[], ModelError> path, int index)
        {
            if (path.IsError)
            {
                result.Fields["pathsNote"] =
                    $"Only the first {index} sample paths are written. {path.ErrorValue.Message}";
            }

            return path.IsOk;
        }

        var paths = context.Paths.Select(path => simulate(path, steps)).TakeWhile(Succeeded);
        result.Tables.Add(Paths(name, context, paths.Select(path => path.ResultValue)));
    }

    public static ResultTable Paths(string name, SolverContext context, IEnumerable<Snapshot[]> paths)
    {
        static double[] Row(int path, Snapshot at) =>
            [
                path,
                at.Time,
                at.Brownian,
                at.Price,
                at.Volatility,
                at.Return,
                at.PriceAdjustment,
                at.VolatilityAdjustment,
                .. at.Positions,
                .. at.TradingRates,
                .. at.Factors,
            ];

        var agents = Enumerable.Range(1, context.Market.Economy.Agents.Length).ToList();
        string[] columns =
        [
            ResultTable.PathColumn,
            Quantities.Time.Key,
            "brownian",
            "price",
            Quantities.Volatility.Key,
            Quantities.Return.Key,
            Quantities.PriceAdjustment.Key,
            Quantities.VolatilityAdjustment.Key,
            .. agents.Select(agent => $"{SolverTables.PositionPrefix}{agent}"),
            .. agents.Select(agent => $"{Quantities.TradingRate.Key}{agent}"),
            .. context.Market.Factors.Select(factor => factor.Name + SolverTables.FactorSuffix),
            .. context.NeedReversion > 0 ? [SolverTables.Need] : Array.Empty<string>(),
        ];
        return new ResultTable(
            name,
            columns,
            [.. paths.SelectMany((path, index) => path.Select(at => Row(index, at)))]
        );
    }

    /// <summary>The first agent's trading rate by imbalance, beside the long-run one, where both are finite.</summary>
    public static void AddRates(SolverResult result, SolverContext context, Solution solved, double daysLeft)
    {
        var market = context.Market;
        if (
            market.TaxedCost.IsProportional
            || context.Dividend is not null
            || market.Factors.Length > 0
            || market.Changes.Length > 0
            || LongRun.steadyState(market) is not { IsOk: true, ResultValue: { Turnover: > 0 } longRun }
        )
        {
            return;
        }

        var centre = Frictionless.positions(market.Economy, 0)[0];
        double? Finite(double state) =>
            solved.At(market.Days - daysLeft, 0, centre + state) is { IsOk: true } at
                ? at.ResultValue.TradingRates[0]
                : null;

        // A table is not worth a second, wider solve, so it keeps to the positions that the first one covers.
        bool IsAtHand(double state) => solved.IsAtHand(market.Days - daysLeft, 0, centre + state);
        var span = Interpolation
            .spaced(RateSpan * longRun.StateStd, 0, RateSpans)
            .FirstOrDefault(state => IsAtHand(-state) && IsAtHand(state));
        if (span == 0 || Finite(0) is null)
        {
            return;
        }

        result.Tables.Add(
            ResultTable.Of(
                SolverTables.Rates,
                Interpolation.spaced(-span, span, 51),
                (SolverTables.DaysLeft, _ => daysLeft),
                (Quantities.Imbalance, state => state),
                (SolverTables.LongRunRate, state => longRun.TradingRate.Invoke(0).Invoke(state)),
                (SolverTables.FiniteRate, Finite)
            )
        );
    }
}
