using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Simulations;

internal sealed class SimulationSettings
{
    [Range(1, 1_000_000), Description("Trading days to simulate.")]
    public int Days { get; init; } = 2520;

    [
        Range(1, 1_000_000),
        Description("Brownian paths. All count in the statistics, and the first few are written out.")
    ]
    public int Paths { get; init; } = 1;
}

/// <summary>Paths of the long-run equilibrium.</summary>
internal sealed class SimulationStage : IStage<SimulationSettings, SimulationResult>
{
    private const int MostWrittenRows = 30_000;
    private const int MostWrittenPaths = 10;

    public StageResult<SimulationResult> Run(SimulationSettings settings, StageContext context)
    {
        var solved = context.ObservedLongRun();
        var written = Math.Clamp(MostWrittenRows / settings.Days, 1, MostWrittenPaths);
        var (summary, paths) = context.Simulate(solved, settings.Days, settings.Paths, written);
        var result = new SimulationResult
        {
            Days = settings.Days,
            Paths = settings.Paths,
            Turnover = summary.Turnover,
            StateStd = summary.StateStd,
            ReturnStd = summary.ReturnStd,
        };
        return new(result)
        {
            Tables = [SimulationTables.OfPaths(paths), SimulationTables.OfDensities(summary, solved)],
        };
    }

    public IEnumerable<Headline> Headlines =>
        [Headline.Of<SimulationResult>(Quantities.Turnover, result => result.Turnover)];

    public Presentation Show(ShownStage<SimulationResult> stage)
    {
        var table = stage
            .Table(stage.Typical is { } typical ? $"Simulation of {Words.Days(typical.Days)}" : "Simulation")
            .Row(Quantities.Turnover, result => result.Turnover)
            .Row(Quantities.ReturnStd, result => result.ReturnStd)
            .Row(Quantities.ImbalanceStd, result => result.StateStd);
        return new Presentation
        {
            Tables = { table.Build() },
            Figures = stage.IsFirstWithResults ? new SimulationFigures(stage).All() : [],
        };
    }
}
