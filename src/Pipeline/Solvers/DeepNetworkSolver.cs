using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Learning;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Solvers;

/// <summary>
/// The deep solver. A small loss does not prove a right answer, so its error estimate is its distance from the grid.
/// </summary>
internal sealed class DeepNetworkSolver : BuiltInSolver<DeepNetworkSolver.Settings>
{
    /// <summary>A network knows the trading rate only along paths, so it is sampled on so many.</summary>
    private const int RatePaths = 120;

    private static readonly DeepSettings Defaults = new();

    public override bool TakesLong(Market market) => true;

    public override SolverResult Solve(Settings settings, SolverContext context)
    {
        var deep = new DeepSettings
        {
            Steps = settings.Steps,
            Engine = settings.Engine,
            Scheme = settings.Scheme ?? Defaults.Scheme,
            LearningRate = settings.LearningRate,
            Iterations = settings.Iterations,
            Batch = settings.Batch,
            Hidden = settings.Hidden,
            Device = settings.Device,
            Seed = context.Stage.Seed,
        };
        var solution = Training.Learn(() => DeepSolver.Train(context.Market, deep, Training.Control(context.Stage)));
        var grid = Reference(MethodModule.grid, context);
        var distance = grid is null ? null : Distance(solution.Initial, grid.Initial);
        var message = DeepSolver.Shortfall(solution)?.ToString() ?? Missed(context, solution.Initial, distance);
        var result = new SolverResult
        {
            Status = message is null ? StageStatus.Ok : StageStatus.NotConverged,
            Message = message,
            Initial = solution.Initial,
            PriceError = distance?.PriceAdjustment + grid?.PriceAdjustment.Error.Value,
            VolatilityError = distance?.VolatilityAdjustment + grid?.VolatilityAdjustment.Error.Value,
            Loss = solution.Loss,
            Iterations = solution.Iterations,
            Fields =
            {
                ["engine"] = JsonFields.Spelling(settings.Engine),
                ["steps"] = settings.Steps,
                ["gridDistance"] = JsonFields.Node(distance),
            },
            Tables = { Training.Losses(solution.History) },
        };
        if (message is not null)
        {
            Training.AddBestAttempt(result, solution.Initial);
            return result;
        }

        result.Tables.Add(SolutionTables.Paths(SolverTables.Paths, context, solution.Simulate(context.Paths)));
        if (grid is not null)
        {
            Compare(result, context, solution, grid, settings.Steps);
        }

        return result;
    }

    /// <summary>Another method's solution to compare with, if it has one.</summary>
    private static Solution? Reference(Method method, SolverContext context)
    {
        var horizon = HorizonModule.days(context.Horizon);
        var found = context.Stage.Equilibria.Solve(method, context.Market, horizon, null, context.Stage.Cancellation);
        return found.IsOk ? found.ResultValue : null;
    }

    private static Adjustments Distance(Snapshot one, Snapshot other) =>
        new(
            Math.Abs(one.PriceAdjustment - other.PriceAdjustment),
            Math.Abs(one.VolatilityAdjustment - other.VolatilityAdjustment)
        );

    /// <summary>
    /// With exogenous volatility the initial adjustments often vanish, and then have no relative error.
    /// </summary>
    private static string? Missed(SolverContext context, Snapshot initial, Adjustments? distance)
    {
        if (distance is null || !context.EndogenousVolatility || context.Tolerance is not { } tolerance)
        {
            return null;
        }

        var price = Math.Abs(distance.PriceAdjustment!.Value / initial.PriceAdjustment);
        var volatility = Math.Abs(distance.VolatilityAdjustment!.Value / initial.VolatilityAdjustment);
        var error = Math.Max(price, volatility);
        return error > tolerance
            ? $"The networks are {Validation.show(error)} away from the grid, relatively, "
                + $"and the tolerance is {Validation.show(tolerance)}. Add steps, or use the grid solver."
            : null;
    }

    private static void Compare(
        SolverResult result,
        SolverContext context,
        DeepSolution solution,
        Solution grid,
        int steps
    )
    {
        SolutionTables.AddPaths(result, SolverTables.GridPaths, context, grid.Simulate, steps);
        if (Reference(MethodModule.riccati, context) is { } exact)
        {
            SolutionTables.AddPaths(result, SolverTables.RiccatiPaths, context, exact.Simulate, steps);
        }

        var elapsedShare = 1 - (SolutionTables.RateDaysLeft(context) / context.Horizon);
        var step = Math.Clamp((int)Math.Round(steps * elapsedShare), 0, steps - 1);
        double NeedAt(Snapshot at) => context.NeedReversion > 0 ? at.Factors[^1] : at.Brownian;

        var paths = Enumerable.Range(0, RatePaths).Select(index => new BrownianPath(context.Stage.Seed, index));
        SolutionTables.AddRates(result, context, grid, context.Horizon * (steps - step) / steps);
        result.Tables.Add(
            ResultTable.Of(
                SolverTables.NetworkRates,
                solution.Simulate(paths).Select(path => path[step]),
                (Quantities.Imbalance, at =>
                    at.Positions[0] - Frictionless.positions(context.Market.Economy, NeedAt(at))[0]
                ),
                (Quantities.TradingRate, at => at.TradingRates[0])
            )
        );
    }

    internal sealed class Settings : IDeviceSettings
    {
        [Range(1, DeepSettings.MaxSteps), Description("Euler steps up to the horizon.")]
        public int Steps { get; init; } = Defaults.Steps;

        [Description("What computes the gradients.")]
        public DeepEngine Engine { get; init; }

        [Description("How a step takes up the noise: hermite, the default, or euler for the paper's plain step.")]
        public DeepScheme? Scheme { get; init; }

        [Range(0.0, 1.0, MinimumIsExclusive = true)]
        [Description("A fixed learning rate. By default it starts at 0.02 and halves.")]
        public double? LearningRate { get; init; }

        [Range(1, DeepSettings.MaxIterations)]
        [Description("Exactly this many iterations. By default, training stops by itself.")]
        public int? Iterations { get; init; }

        [Range(4, DeepSettings.MaxBatch), Description("Samples in each iteration.")]
        public int Batch { get; init; } = Defaults.Batch;

        [Length(1, DeepSettings.MaxLayers), Range(1, DeepSettings.MaxWidth)]
        [Description("The widths of the hidden layers.")]
        public int[] Hidden { get; init; } = [.. Defaults.Hidden];

        [Description("For the torch engine: cpu, or cuda:0 with a CUDA libtorch. All else runs on the CPU.")]
        public string Device { get; init; } = Defaults.Device;

        string? IDeviceSettings.IgnoredDevice => DeviceUse.IgnoredByDeep(Engine, Device);
    }
}
