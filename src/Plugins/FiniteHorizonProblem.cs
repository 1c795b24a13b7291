using System.Text.Json.Nodes;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>A finite-horizon market to solve. Whatever is left out is the case's own.</summary>
public sealed class FiniteHorizonProblem
{
    /// <summary>Trading days until the dividend is paid.</summary>
    public required double Horizon { get; init; }

    /// <summary>Another economy than the case's.</summary>
    public Economy? Economy { get; init; }

    /// <summary>Another cost than the case's.</summary>
    public Cost? Cost { get; init; }

    /// <summary>Another rate at which trading needs fade than the case's.</summary>
    public double? NeedReversion { get; init; }

    /// <summary>Whether the volatility is part of the equilibrium, or given.</summary>
    public bool EndogenousVolatility { get; init; } = true;

    /// <summary>The dividend. By default it is linear in W, with the economy's volatility and price.</summary>
    public Payoff? Dividend { get; init; }

    /// <summary>Random liquidity and volatility, which need a <see cref="Solver"/>.</summary>
    public IReadOnlyList<Factor> Factors { get; init; } = [];

    /// <summary>The relative error to reach in both adjustments. The grid has a default.</summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The user's choice of method. Without one, Riccati or the grid gives the start alone, with no tables.
    /// </summary>
    public SolverChoice? Solver { get; init; }

    /// <summary>The number of sample paths in the chosen solver's tables.</summary>
    public int Paths { get; init; }

    /// <summary>Whether solving it would train a network, which can take minutes.</summary>
    public bool Trains(StageContext context) => Solver?.Trains(ModelOf(context)) ?? false;

    internal FiniteHorizonSolution Solve(StageContext context)
    {
        var model = ModelOf(context);
        var solved = Solver is null ? SolveExactly(model, context) : SolveWith(Solver, model, context);
        var method = solved.Method ?? (solved.Fields["solver"] as JsonValue)?.ToString() ?? Solver!.Name;
        if (solved.Status != StageStatus.Ok)
        {
            return new FiniteHorizonSolution(method, solved, null, null);
        }

        var initial = solved.Initial ?? InitialOf(model, solved);
        var premium = Equilibrium.Premium(model, initial.PriceAdjustment, context.DaysPerYear);
        return new FiniteHorizonSolution(method, solved, initial, premium);
    }

    /// <summary>The market at time zero, from a solver that gives the two adjustments alone.</summary>
    private static Snapshot InitialOf(Model model, SolverResult solved)
    {
        var setting = Setting.Of(model).OrFail();
        var backward = new Backward(new double[setting.Count], solved.PriceAdjustment, solved.VolatilityAdjustment);
        return Equilibrium.Describe(setting, 0, 0, setting.InitialDeviations, backward);
    }

    private SolverResult SolveExactly(Model model, StageContext context)
    {
        var solved = context.Case.Equilibria.Best(model, Tolerance, context.Cancellation).OrFail();
        return new SolverResult
        {
            Method = solved.Solver,
            Initial = solved.Initial,
            PriceError = solved.PriceError,
            VolatilityError = solved.VolatilityError,
        };
    }

    private SolverResult SolveWith(SolverChoice solver, Model model, StageContext context)
    {
        if (Factors.Count > 0 && !solver.KnowsFactors)
        {
            throw new ModelFailure(
                new ModelError(
                    ErrorKind.NotApplicable,
                    "A plug-in's solver is not told of random factors.",
                    "Use the field solver."
                )
            );
        }

        var problem = new SolverContext(context.With(context.Case.For(model)), model)
        {
            Dividend = Dividend,
            Tolerance = Tolerance,
            Paths = [.. Enumerable.Range(0, Paths).Select(index => new BrownianPath(context.Seed, index))],
        };
        return solver.Solve(problem);
    }

    private Model ModelOf(StageContext context)
    {
        var model = ModelModule.create(Horizon, Economy ?? context.Economy, Cost ?? context.Cost.Core);
        model = ModelModule.withFadingNeeds(NeedReversion ?? context.NeedReversion, model);
        if (!EndogenousVolatility)
        {
            model = ModelModule.withExogenousVolatility(model);
        }

        if (Dividend?.Coefficients is { } coefficients)
        {
            model = ModelModule.withPolynomialDividend(coefficients, model);
        }
        else if (Dividend is not null)
        {
            model = ModelModule.withDividend(FuncConvert.FromFunc<double, double>(Dividend.At), model);
        }

        return Factors.Aggregate(model, (without, factor) => ModelModule.withFactor(factor, without));
    }
}
