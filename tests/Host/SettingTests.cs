namespace AssetPricing.Host.Tests;

/// <summary>What the user states takes effect, or they are told.</summary>
public sealed class SettingTests : Sandbox
{
    private const string Scaled = """{ "type": "power", "exponent": 2, "scale": 1e-10 }""";

    [Fact]
    public void A_setting_without_effect_gets_a_warning()
    {
        string[] Unused(params string[] arguments) =>
            [.. Run(arguments).Exits(0).Error.Split('\n').Where(line => line.Contains("has no effect")).Select(line => line.Split(' ')[1])];
        Write("e.json", Compose(PaperEconomy(2e10), Scaled, """{ "type": "finite-horizon", "horizon": 1, "engine": "torch", "rounds": 2 }"""));
        Write("m.json", Compose(PaperMarket, stages: """{ "type": "finite-horizon", "horizon": 1, "rounds": 2 }"""));

        Assert.Equal(
            ["calibration.expectedReturn", "stages.0.engine"], Unused("run", "e.json", "--expected-return", "0.07", "--set", "calibration.daysPerYear=252"));
        Assert.Equal(["market.from"], Unused("sweep", "m.json", "--from", "2010-01-04", "--vary", "stages.0.solver=riccati,auto"));
    }
}
