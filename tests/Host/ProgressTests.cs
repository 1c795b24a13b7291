namespace AssetPricing.Host.Tests;

public sealed class ProgressTests : Sandbox
{
    protected override bool UsesAllCores => true;

    [LinuxFact]
    public void Work_that_reports_nothing_still_logs_that_it_is_alive()
    {
        // Its prices come only once the line has been logged.
        Write("prices.csv", Prices());
        const string Script = """
            (until grep -q 'done after' log 2>/dev/null; do sleep 0.1; done; cat prices.csv) | "$0" inspect - 2>log
            """;

        RunOther("sh", "-c", Script, Program).Exits(0);

        Assert.Matches(@"0\.0% done after \d+ s: working", Read("log"));
    }
}
