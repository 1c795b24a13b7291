using System.Text.Json.Nodes;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>A finite-horizon market to solve. Whatever is left out is the case's own.</summary>
public sealed class FiniteHorizonProblem
{
    /// <summary>Trading days until the dividend is paid.</summary>
    public required double Horizon { get; init; }

    /// <summary>Another market than the case's. The other properties change it further.</summary>
    public Market? Market { get; init; }

    /// <summary>Another economy than the case's.</summary>
    public Economy? Economy { get; init; }

    /// <summary>Another cost than the case's, with any tax in it.</summary>
    public Cost? Cost { get; init; }

    /// <summary>Another rate at which trading needs fade than the case's.</summary>
    public double? NeedReversion { get; init; }

    /// <summary>Whether the volatility is part of the equilibrium, or given.</summary>
    public bool EndogenousVolatility { get; init; } = true;

    /// <summary>The dividend. By default it is linear in W, with the economy's volatility and price.</summary>
    public Payoff? Dividend { get; init; }

    /// <summary>Random liquidity and volatility, which need a <see cref="Solver"/>.</summary>
    public IReadOnlyList<Factor> Factors { get; init; } = [];

    /// <summary>Changes of the tax or the cost on known days.</summary>
    public IReadOnlyList<ChangeChoice>? Changes { get; init; }

    /// <summary>The relative error to reach in both adjustments. The grid has a default.</summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The user's choice of method. Without one, Riccati or the grid gives the start alone, with no tables.
    /// </summary>
    public SolverChoice? Solver { get; init; }

    /// <summary>The number of sample paths in the chosen solver's tables.</summary>
    public int Paths { get; init; }

    /// <summary>Whether solving it would train a network, which can take minutes.</summary>
    public bool Trains(StageContext context) => Solver?.TakesLong(MarketOf(context)) ?? false;

    internal FiniteHorizonSolution Solve(StageContext context)
    {
        var market = MarketOf(context).Over(Horizon);
        var solved = Solver is null
            ? SolverResult.Of(context.Solve(HorizonModule.days(Horizon), market, Tolerance))
            : SolveWith(Solver, market, context);
        var method = solved.Method ?? (solved.Fields["solver"] as JsonValue)?.ToString() ?? Solver!.Name;
        var initial = solved.Status == StageStatus.Ok ? solved.Initial ?? InitialOf(market, solved) : null;
        double? premium = initial is null ? null : market.Premium(initial.PriceAdjustment, context.DaysPerYear);
        return new FiniteHorizonSolution(method, solved, initial, premium);
    }

    /// <summary>The market at time zero, from a solver that gives the two adjustments alone, and no costs.</summary>
    private static Snapshot InitialOf(Market market, SolverResult solved)
    {
        var setting = Setting.Of(market).OrFail();
        var backward = new Backward([], solved.PriceAdjustment, solved.VolatilityAdjustment);
        return PolicySolution.describe(setting, 0, 0, 0, setting.InitialDeviations, backward);
    }

    private SolverResult SolveWith(SolverChoice solver, Market market, StageContext context) =>
        solver.Solve(
            new SolverContext(context.With(market, context.Equilibria), Horizon)
            {
                Dividend = Dividend,
                Tolerance = Tolerance,
                Paths = [.. Enumerable.Range(0, Paths).Select(index => new BrownianPath(context.Seed, index))],
            }
        );

    private Market MarketOf(StageContext context)
    {
        var market = ChangeChoice.Apply(Changes, Market ?? context.Market);
        if (Economy is not null)
        {
            market = MarketModule.withEconomy(Economy, market);
        }

        if (Cost is not null)
        {
            market = MarketModule.withCost(Cost, MarketModule.withTax(Tax.none, market));
        }

        if (NeedReversion is { } reversion)
        {
            market = MarketModule.withFadingNeeds(reversion, market);
        }

        if (!EndogenousVolatility)
        {
            market = MarketModule.withExogenousVolatility(market);
        }

        if (Dividend?.Coefficients is { } coefficients)
        {
            market = MarketModule.withPolynomialDividend(coefficients, market);
        }
        else if (Dividend is not null)
        {
            market = MarketModule.withDividend(FuncConvert.FromFunc<double, double>(Dividend.At), market);
        }

        return Factors.Aggregate(market, (without, factor) => MarketModule.withFactor(factor, without));
    }
}
