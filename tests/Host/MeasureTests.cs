namespace AssetPricing.Host.Tests;

/// <summary>The command measure, on the simulated episode, whose true effect on log volume is −0.3.</summary>
public sealed class MeasureTests : Sandbox
{
    private const string Episodes = "ASSET_PRICING_EPISODES";

    private static string Episode => Path.Combine(Examples, "simulated-episode.csv");

    [Fact]
    public void It_finds_the_effect_and_the_multiple_at_which_the_prediction_meets_it()
    {
        var found = Measure(Episode, "--news", "2022-09-15");
        var (effect, error) = (found.Number("volume.effect"), found.Number("volume.standardError"));
        Assert.InRange(-0.3, effect - 2 * error, effect + 2 * error);
        Assert.InRange(found.Number("price.effect"), -0.04, 0);
        Assert.Equal(12, found["months"]!.AsArray().Count);

        var again = Measure(Episode, "--elasticity-multiple", found.At("elasticityMultiple.value")!.ToJsonString());
        Assert.Equal(effect, again.Number("volume.predicted"), 1e-6);
    }

    [Fact]
    public void Controls_may_be_in_another_currency()
    {
        Write("mixed.csv", File.ReadAllText(Episode).Replace("control,EUR", "control,JPY"));
        Assert.Equal(Measure(Episode).Number("volume.predicted"), Measure("mixed.csv").Number("volume.predicted"));
    }

    /// <summary>The references are from an independent regression, on the rows as they stand.</summary>
    [FactWith(Episodes)]
    public void Real_episodes_match_their_references()
    {
        (string File, string Date, string Others, double Effect, double Clustered, double Error, int Placebos)[] all =
        [
            ("france_2012", "2012-08-01", "2017-01-01", -0.0991, 0.0364, 0.057, 99),
            ("spain_2021", "2021-01-16", "2017-01-01", -0.0768, 0.0618, 0.079, 26),
            ("hongkong_2021", "2021-08-01", "2023-08-28,2023-11-17", -0.3339, 0.0759, 0.082, 26),
            ("china_2007", "2007-05-30", "2005-01-24,2008-04-24,2008-09-19", -0.8157, 0.0760, 0.44, 82),
        ];
        foreach (var own in all)
        {
            var file = Path.Combine(Environment.GetEnvironmentVariable(Episodes)!, $"{own.File}.csv.gz");
            var flags = $"--date {own.Date} --other-changes {own.Others} --group-column Group --taxed taxed";
            var found = Run(["measure", file, .. flags.Split(' '), "--jumps", "keep", "--no-folder", "--json"])
                .Exits(0)
                .Document.Stage(0, "measure");
            Assert.Equal(own.Effect, found.Number("volume.effect"), 1e-4);
            Assert.Equal(own.Clustered, found.Number("volume.clusteredError"), 1e-4);
            Assert.Equal(own.Error, found.Number("volume.standardError"), 0.01 * own.Error);
            Assert.Equal(own.Placebos, found.Number("volume.placebos"));
        }
    }

    [Theory]
    [InlineData("--date 2030-01-01 --taxed T1,T2,T3", "outside the rows")]
    [InlineData("--date 2023-01-02 --taxed T1,T2", "at least 3")]
    [InlineData("--date 2023-01-02 --taxed T1,T2,X", "no stock 'X'")]
    [InlineData("--date 2023-01-02 --taxed other --group-column Group", "no group 'other'")]
    [InlineData("--date 2023-01-02 --taxed T1,T2,T3 --other-changes 2023-02-01", "within the window")]
    public void Bad_input_is_refused_with_its_cause(string flags, string cause) =>
        Run(["measure", Episode, .. flags.Split(' ')]).Refuses(cause);

    private JsonNode Measure(string file, params string[] more)
    {
        var flags = "--date 2023-01-02 --group-column Group --taxed taxed --rate 0.1% --out out --overwrite --json";
        return Run(["measure", file, .. flags.Split(' '), .. more]).Exits(0).Document.Stage(0, "measure");
    }
}
