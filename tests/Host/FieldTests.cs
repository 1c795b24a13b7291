namespace AssetPricing.Host.Tests;

public class FieldTests : Sandbox
{
    private const string Small = """ "units": 64, "samples": 1500, "rounds": 2 """;

    [Fact]
    public void A_factor_is_solved_by_the_field_solver_whose_network_a_script_can_load()
    {
        var results = Solve(
            Compose(
                PaperEconomy(2.19e10),
                """{ "name": "quadratic", "type": "power", "exponent": 2, "scale": 1.08e-10 }""",
                $$"""
                { "type": "finite-horizon", "horizon": 20, {{Small}},
                  "liquidityFactor": { "reversion": 0.05, "volatility": 0.1, "correlation": -0.5 } },
                { "type": "finite-horizon", "name": "grid", "horizon": 20, "solver": "grid",
                  "volatilityFactor": { "reversion": 0.05, "volatility": 0.1 } }
                """
            )
        );
        var stage = results.Stage(0, "finite-horizon");
        Assert.Equal(("field", "not-applicable"), (stage.Text("solver"), results.Stage(0, "grid").Text("status")));
        Assert.Contains("Factors over 20 days", Read("out/report.html"));

        Agent[] agents = [new(1.2465e-13, 2.19e10, null), new(2.493e-13, -2.19e10, null)];
        var model = MarketModule.create(
            new Economy(1.88, 2.46e11, 124.11, [.. agents]),
            CostModule.power(1.08e-10, 2).ResultValue
        );
        var loaded = Learning.FieldSolver.Load(
            Inside($"out/{stage.Text("files.network")}"),
            MarketModule.withFactor(FactorModule.liquidity(0.05, 0.1, -0.5), model),
            HorizonModule.days(20)
        );
        Assert.Equal(stage.Number("priceAdjustment"), loaded.ResultValue.Solution.Initial.PriceAdjustment);
    }

    [Fact]
    public void Findings_tell_apart_markets_that_share_a_horizon()
    {
        Solve(
            Compose(
                PaperMarket,
                Quadratic,
                $$"""
                { "type": "finite-horizon", "name": "random", "horizon": 20, {{Small}},
                  "liquidityFactor": { "reversion": 0.05, "volatility": 0.1 } },
                { "type": "finite-horizon", "name": "constant", "horizon": 20 },
                { "type": "finite-horizon", "name": "again", "horizon": 20, "solver": "grid" },
                { "type": "finite-horizon", "name": "stated", "horizon": 20, "dividend": { "polynomial": [124, 1] } }
                """
            )
        );
        Assert.Equal(
            [
                "Over 20 trading days with random liquidity",
                "Over 20 trading days (constant)",
                "Over 20 trading days (stated)",
            ],
            this.Stored("out").Findings.Select(finding => finding.Split(',')[0])
        );
    }

    [Fact]
    public void Many_agents_get_Riccati_or_the_field_and_stages_for_two_agents_say_so()
    {
        var results = Solve(
            Compose(
                """
                "economy": { "volatility": 1, "shares": 1, "price": 1, "agents": [
                  { "riskAversion": 1, "endowment": 20 }, { "riskAversion": 1.5, "endowment": -5 },
                  { "riskAversion": 2, "endowment": -15 }] }
                """,
                """
                { "type": "power", "exponent": 2, "scale": 0.01 }, { "type": "power", "exponent": 1.75, "scale": 0.01 },
                { "type": "proportional", "scale": 0.01 }
                """,
                $$"""{{LongRunOnly}}, { "type": "finite-horizon", "horizon": 0.2, {{Small}} }"""
            )
        );
        Assert.Equal(
            ["riccati", "field", null],
            Enumerable.Range(0, 3).Select(cost => results.Stage(cost, "finite-horizon").Text("solver"))
        );
        Assert.Equal("not-applicable", results.Stage(2, "finite-horizon").Text("status"));
        Assert.Contains("two agents", results.Stage(0, "long-run").Text("message"));
        Assert.Contains("agent 3", Read("out/report.html"));
    }

    [Fact]
    public void A_missed_tolerance_exits_3_without_a_result()
    {
        var stage = Solve(
                Compose(
                    PaperMarket,
                    Power,
                    $$"""
                    { "type": "finite-horizon", "horizon": 20, "solver": "field", "tolerance": 1e-8, {{Small}} }
                    """
                ),
                code: 3
            )
            .Stage(0, "finite-horizon");
        Assert.Equal("not-converged", stage.Text("status"));
        Assert.Null(stage["priceAdjustment"]);
    }
}
