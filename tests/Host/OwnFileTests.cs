using AssetPricing.Pipeline.Storage;

namespace AssetPricing.Host.Tests;

/// <summary>No command replaces or deletes a file that is not its own, or leaves its own litter.</summary>
public sealed class OwnFileTests : Sandbox
{
    private const string Mine = "{ \"mine\": true }";

    public OwnFileTests() => Write("e.json", Compose(PaperMarket));

    [Theory]
    [InlineData("run", "report.html")]
    [InlineData("run", "run.json")]
    [InlineData("run", "results.json")]
    [InlineData("run", "run.log")]
    [InlineData("run", "quadratic_long-run_policy.csv")]
    [InlineData("sweep", "report.html")]
    [InlineData("sweep", "sweep.json")]
    public void A_folder_with_a_file_of_the_users_in_the_way_is_refused(string command, string name)
    {
        Write($"out/{name}", Mine);

        Run([command, "e.json", "--out", "out", .. command == "run" ? ["--overwrite"] : Array.Empty<string>()])
            .Refuses(name, "did not write");

        Assert.Equal(Mine, Read($"out/{name}"));
    }

    [Fact]
    public void Other_files_of_the_users_outlast_every_command()
    {
        string[] mine =
        [
            "figures/costs.svg",
            "figures/costs.csv",
            "checkpoints/my.checkpoint",
            "interrupted.json",
            "notes.partial",
            "experiment.schema.json",
        ];
        Array.ForEach(mine, name => Write($"out/{name}", Mine));

        Run("run", "e.json", "--out", "out").Exits(0);
        Run("run", "e.json", "--out", "out", "--overwrite").Exits(0);
        Run("report", "out").Exits(0);
        Run("init", "out/new.json").Exits(0);

        Assert.All(mine, name => Assert.Equal(Mine, Read($"out/{name}")));
        Assert.Equal(["costs.svg", "used-costs.svg"], Find("out/figures", "*.svg").Select(Path.GetFileName));
    }

    [Fact]
    public void What_a_killed_replacement_had_staged_is_cleared_away()
    {
        Run("run", "e.json", "--out", "out").Exits(0);
        Write("out/run.json.partial", Read("out/run.json").Replace("quadratic_", "other_"));
        string[] staged = ["other_long-run_cost.csv", "report.html", "figures/costs.svg", "results.json"];
        Array.ForEach(staged, name => Write($"out/{name}.partial", "half"));

        Run("report", "out").Exits(0);

        Assert.Empty(Find("out", "*.partial"));
    }

    [LinuxFact]
    public void A_lock_that_cannot_be_opened_is_not_taken_for_another_process()
    {
        // A link to itself fails for every user, as a read-only file system does.
        Directory.CreateDirectory(Inside("out"));
        File.CreateSymbolicLink(Inside("out/.lock"), ".lock");

        Assert.ThrowsAny<IOException>(() => Disk.TryLock(Inside("out")));
    }
}
