using AssetPricing.Pipeline.Stages.FiniteHorizons;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Tests;

public sealed class OneMarketTests : PipelineTest
{
    [Fact]
    public async Task ACostRatioReachesThePricesAndTheStoredEconomy()
    {
        var proportionate = await Runner.RunAsync(Quadratic.With("calibration.costRatio", 2), Into("run"));
        Assert.Equal(0, proportionate.Cases[0].Get<FiniteHorizonResult>().PriceAdjustment!.Value, 1e-14);
        Assert.Contains("\"costFactor\": 1.33333", File.ReadAllText(Inside("run", "results.json")));
    }

    [Fact]
    public async Task AStatedEconomyTakesCostFactors()
    {
        var experiment = Experiment.FromJson(
            """
            { "economy": { "volatility": 1.88, "shares": 2.46e11, "price": 124.11, "agents": [
                { "riskAversion": 1.2465e-13, "endowment": 2.19e10, "costFactor": 1.5 },
                { "riskAversion": 2.493e-13, "endowment": -2.19e10, "costFactor": 0.5 }] },
              "costs": [{ "type": "power", "exponent": 2, "scale": 1.08e-10 }] }
            """
        );
        var results = await Runner.RunAsync(experiment);
        Assert.Equal(-0.07568388, results.Cases[0].Get<FiniteHorizonResult>().PriceAdjustment!.Value, 1e-7);
    }

    [Fact]
    public async Task APlugInsSolverGetsTheTablesOfABuiltInOneAndIsToldOfFactors()
    {
        Register(services =>
            services.AddSolver<Borrowing, NoSettings>("borrowing", "solves the market without factors")
        );
        var experiment = Quadratic.With("stages.finite-horizon.solver", "borrowing");
        await Runner.RunAsync(experiment, Into("run"));
        Assert.True(File.Exists(Inside("run", "quadratic_finite-horizon_paths.csv")));
        Assert.True(File.Exists(Inside("run", "quadratic_finite-horizon_rates.csv")));

        var random = await Runner.RunAsync(
            experiment.With("stages.finite-horizon.liquidityFactor", new { reversion = 0.1, volatility = 0.1 })
        );
        Assert.Equal("It has 1 factor.", random.Cases[0].Stage("finite-horizon").Message);
    }

    [Fact]
    public async Task NoMarginalCostsAreInventedForASolverThatGivesNone()
    {
        Register(services =>
            services
                .AddSolver<Bare, NoSettings>("bare", "gives a price alone")
                .AddStage<Start, StartSettings, Snapshot>("start", "the market at time zero")
        );
        var results = await Runner.RunAsync(Quadratic.WithStages(new { type = "start", solver = "bare" }));
        var initial = results.Cases[0].Get<Snapshot>();
        Assert.Equal(124.01, initial.Price, 1e-10);
        Assert.Empty(initial.MarginalCosts);
        Assert.Empty(initial.TradingRates);
    }

    private sealed class Bare : ISolver<NoSettings>
    {
        public SolverResult Solve(NoSettings settings, SolverContext context) => new() { PriceAdjustment = -0.1 };
    }

    private sealed class StartSettings
    {
        public SolverChoice? Solver { get; init; }
    }

    private sealed class Start : IStage<StartSettings, Snapshot>
    {
        public StageResult<Snapshot> Run(StartSettings settings, StageContext context) =>
            new(context.SolveFiniteHorizon(new() { Horizon = 1, Solver = settings.Solver }).Initial);

        public Plugins.Showing.Presentation Show(ShownStage<Snapshot> stage) => new();
    }

    private sealed class Borrowing : ISolver<NoSettings>
    {
        public IEnumerable<Feature> Covers => [Feature.RandomFactors];

        public SolverResult Solve(NoSettings settings, SolverContext context) =>
            context.Market.Factors is [_]
                ? new() { Status = StageStatus.NotApplicable, Message = "It has 1 factor." }
                : context.Describe(MarketModule.solve(HorizonModule.days(context.Horizon), context.Market).OrFail());
    }
}
