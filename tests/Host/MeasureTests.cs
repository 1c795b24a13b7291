namespace AssetPricing.Host.Tests;

/// <summary>The command measure, on the simulated episode, whose true effect on log volume is −0.3.</summary>
public sealed class MeasureTests : Sandbox
{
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
