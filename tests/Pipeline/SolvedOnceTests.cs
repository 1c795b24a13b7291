using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Tests;

public sealed class SolvedOnceTests : PipelineTest
{
    [Fact]
    public async Task StagesThatAskForOneEquilibriumShareIt()
    {
        List<double[]> costs = [];
        void Solve(StageContext context)
        {
            var taxed = MarketModule.withTax(Tax.onEachSide(0.001), context.Market).TaxedCost;
            foreach (var cost in new[] { null, taxed })
            {
                // A solution keeps one array of initial marginal costs, so that shows which solution this is.
                costs.Add(context.SolveFiniteHorizon(new() { Horizon = 2, Cost = cost }).Initial!.MarginalCosts);
            }
        }

        var experiment = Probing(Solve, threads: 1)
            .WithCosts(Power("impact", 1.5))
            .WithStages(new { type = "probe", name = "first" }, new { type = "probe", name = "second" });
        await Runner.RunAsync(experiment);
        Assert.Same(costs[0], costs[2]);
        Assert.Same(costs[1], costs[3]);
        Assert.NotSame(costs[0], costs[1]);
    }
}
