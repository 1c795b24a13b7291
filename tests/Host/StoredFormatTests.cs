using AssetPricing.Learning;

namespace AssetPricing.Host.Tests;

/// <summary>
/// Files that a release wrote must open in every later one. The folder Stored holds some for each format version.
/// </summary>
public class StoredFormatTests : Sandbox
{
    private static readonly Market Quadratic = MarketModule.create(
        new Economy(1.88, 2.46e11, 124.11, [new(1.2465e-13, 2.19e10, null), new(2.493e-13, -2.19e10, null)]),
        CostModule.power(1.08e-10, 2).ResultValue
    );

    public StoredFormatTests()
    {
        var stored = Path.Combine(AppContext.BaseDirectory, "Stored", "1");
        foreach (var file in Directory.GetFiles(stored, "*", SearchOption.AllDirectories))
        {
            var copy = Inside(Path.GetRelativePath(stored, file));
            Directory.CreateDirectory(Path.GetDirectoryName(copy)!);
            File.Copy(file, copy);
        }
    }

    [Fact]
    public void A_stored_experiment_runs_to_its_stored_results()
    {
        var (before, now) = (
            JsonNode.Parse(Read("run/results.json"))!,
            Run("run", "run/experiment.json", "--json").Exits(0).Document
        );
        Assert.All(new[] { "long-run.welfareLoss", "exact.priceAdjustment", "exact.volatilityAdjustment" }, field =>
            Near(before.Number($"cases.0.stages.{field}"), now.Number($"cases.0.stages.{field}"), 1e-7)
        );
    }

    [Fact]
    public void A_stored_run_folder_is_drawn_again()
    {
        Run("report", "run").Exits(0);

        // The exact price adjustment over 20 days, from an independent solution of the Riccati equations.
        Assert.Contains("-0.029787", Read("run/report.html"));
        Assert.Contains("<svg", Read("run/report.html"));
    }

    [Fact]
    public void A_stored_cross_section_and_a_tax_on_buyers_are_drawn_again()
    {
        Run("report", "panel-run").Exits(0);

        // As the run printed them.
        var page = Read("panel-run/report.html");
        Assert.All(["0.137%", "-21.5%", "8.23 million"], figure => Assert.Contains(figure, page));
        Assert.True(Has("panel-run/figures/premium-and-turnover.svg") && Has("panel-run/figures/tax-revenue.svg"));
    }

    [Fact]
    public void A_stored_costing_is_drawn_again_with_its_controls_and_its_stocks()
    {
        Run("report", "costing-run").Exits(0);

        // As the run printed them.
        var page = Read("costing-run/report.html");
        Assert.All(
            ["3.42 million EUR a year at 0.2% on buyers", "-25.5%", "type=\"range\"", "<th scope=\"row\">S003"],
            part => Assert.Contains(part, page)
        );
    }

    [Fact]
    public void A_stored_sweep_is_summarised_again()
    {
        Run("report", "sweep").Exits(0);
        Assert.Equal(2, Run("sweep", "sweep", "--status", "--json").Exits(0).Document.Number("done"));

        // The exact price adjustment over 252 days, from an independent solution of the Riccati equations.
        Assert.Contains("-0.618644", Read("sweep/summary.csv"));
    }

    [Fact]
    public void A_stored_network_loads()
    {
        var loaded = FieldSolver
            .Load(Inside("run/quadratic_field.network"), Quadratic, HorizonModule.days(20))
            .ResultValue;

        // The exact price adjustment, from an independent solution of the Riccati equations.
        Near(-0.0297870754, loaded.Solution.Initial.PriceAdjustment, 1e-3);
    }

    [Fact]
    public void A_stored_checkpoint_is_resumed()
    {
        var seen = new List<int>();
        var control = new TrainingControl
        {
            CheckpointFile = Inside("deep.checkpoint"),
            Progress = point => seen.Add(point.Iteration),
        };
        DeepSolver.Solve(
            Quadratic,
            HorizonModule.days(20),
            new DeepSettings
            {
                Steps = 3,
                Batch = 16,
                Hidden = [4],
                Iterations = 2200,
            },
            control
        );

        // Training from the start would report an earlier iteration first.
        Assert.Equal(1100, seen[0]);
    }
}
