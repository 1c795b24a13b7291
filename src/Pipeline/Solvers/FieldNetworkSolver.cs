using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Learning;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Solvers;

internal sealed class FieldNetworkSolver : BuiltInSolver<FieldNetworkSolver.Settings>
{
    public override bool TakesLong(Market market) => true;

    public override SolverResult Solve(Settings settings, SolverContext context)
    {
        var field = new FieldSettings
        {
            Tolerance = context.Tolerance,
            Units = settings.Units,
            Samples = settings.Samples,
            Rounds = settings.Rounds,
            Device = settings.Device,
            Seed = context.Stage.Seed,
        };
        var (solution, shortfall) = Training.Learn(() =>
            FieldSolver.Train(context.Market, field, Training.Control(context.Stage))
        );
        var solved = solution.Solution;
        var result = new SolverResult
        {
            Status = shortfall is null ? StageStatus.Ok : StageStatus.NotConverged,
            Message = shortfall?.ToString(),
            Initial = solved.Initial,
            PriceError = solved.PriceAdjustment.Error.Value,
            VolatilityError = solved.VolatilityAdjustment.Error.Value,
            Method = "field",
            Loss = solution.Loss,
            Iterations = solution.Iterations,
            Tables = { Training.Losses(solution.History) },
            Network = shortfall is null ? solution.Contents() : null,
        };
        if (shortfall is null)
        {
            SolutionTables.AddPaths(result, SolverTables.Paths, context, solved.Simulate);
        }
        else
        {
            Training.AddBestAttempt(result, solved.Initial);
        }

        return result;
    }

    internal sealed class Settings : IDeviceSettings
    {
        [Range(16, FieldSettings.MaxUnits), Description("The field solver's hidden units in each round.")]
        public int? Units { get; init; }

        [Range(FieldSettings.MinSamples, FieldSettings.MaxSamples)]
        [Description("The field solver's states in each round.")]
        public int? Samples { get; init; }

        [Range(2, FieldSettings.MaxRounds), Description("The most rounds that the field solver averages.")]
        public int? Rounds { get; init; }

        [Description("For the torch engine: cpu, or cuda:0 with a CUDA libtorch. All else runs on the CPU.")]
        public string Device { get; init; } = "cpu";

        string? IDeviceSettings.IgnoredDevice => DeviceUse.IgnoredByField(Device);
    }
}
