using System.CommandLine;
using AssetPricing.Host.Typing;
using Microsoft.Extensions.Logging.Abstractions;

namespace AssetPricing.Host.Tests;

/// <summary>Flags take rates and counts as people type them, and messages name what was typed.</summary>
public sealed class TypingTests : Sandbox
{
    public TypingTests() => Write("e.json", Compose(PaperMarket));

    [Theory]
    [InlineData("--tax", "0.1%", "0.001", "stages.1.rates.0")]
    [InlineData("--tax", "10bp", "0.001", "stages.1.rates.0")]
    [InlineData("--tax", "0.07%", "0.0007", "stages.1.rates.0")]
    [InlineData("--shares", "8bn", "8000000000", "market.shares")]
    [InlineData("--shares", "8,000,000,000", "8000000000", "market.shares")]
    [InlineData("--shares", "1.1m", "1100000", "market.shares")]
    [InlineData("--existing-tax", "30bp", "0.003", "calibration.existingTax")]
    [InlineData("--elasticity", "−1", "-1", "calibration.volumeElasticity")]
    [InlineData("--cost", "25bp", "0.0025", "calibration.proportionalCost")]
    [InlineData("--expected-return", "7%", "0.07", "calibration.expectedReturn")]
    public void A_number_with_a_unit_gives_the_very_experiment_of_the_plain_number(
        string flag,
        string typed,
        string plain,
        string path
    )
    {
        var experiment = ExperimentOf(flag, typed);

        Assert.Equal(ExperimentOf(flag, plain), experiment);
        Assert.Equal(double.Parse(plain), JsonNode.Parse(experiment).Number(path));
    }

    [Fact]
    public void A_list_of_rates_may_mix_units_and_begin_with_zero() =>
        Assert.Equal(ExperimentOf("--tax", "0,0.001,0.002,0.003"), ExperimentOf("--tax", "0,0.1%,20bp,0.003"));

    [Fact]
    public void Typed_and_plain_numbers_give_the_same_results()
    {
        string Results(string flags) => Run(["run", "e.json", "--json", .. flags.Split(' ')]).Exits(0).Output;

        Assert.Equal(
            Results("--tax 0.001 --shares 8e9 --cost 0.003 --expected-return 0.07"),
            Results("--tax 0.1% --shares 8bn --cost 30bp --expected-return 7%")
        );
    }

    [Theory]
    [InlineData("run", "--tax", "much", "0.1% or 10bp")]
    [InlineData("run", "--tax", "0.1%,", "0.1% or 10bp")]
    [InlineData("run", "--tax", "0,1%", "decimal comma")]
    [InlineData("run", "--tax", "0,001", "decimal comma")]
    [InlineData("run", "--tax", "0,5bp", "decimal comma")]
    [InlineData("run", "--tax", "150%", "below 1")]
    [InlineData("run", "--tax", "0.1%,-1bp", "at least 0")]
    [InlineData("run", "--tax", "1e999", "1e999")]
    [InlineData("run", "--shares", "8 apples", "8bn")]
    [InlineData("run", "--shares", "1,5bn", "1.5m")]
    [InlineData("run", "--shares", "-8bn", "above 0")]
    [InlineData("run", "--cost", "0,25%", "decimal point")]
    [InlineData("run", "--cost", "0bp", "above 0")]
    [InlineData("run", "--cost", "200%", "at most 1")]
    [InlineData("run", "--expected-return", "7,5%", "decimal point")]
    [InlineData("run", "--expected-return", "-7%", "above 0")]
    [InlineData("sweep", "--tax", "150%", "below 1")]
    [InlineData("sweep", "--cost", "0bp", "above 0")]
    [InlineData("inspect", "--shares", "0bn", "above 0")]
    public void A_bad_value_names_the_flag_that_was_typed(string command, string flag, string value, string remedy)
    {
        var outcome = Run(command, "e.json", flag, value);

        outcome.Refuses($"Error: {flag}", remedy);
        Assert.DoesNotMatch(@"stages\.|rates\.\d", outcome.Error);
        Assert.False(Has("runs"));
    }

    [Fact]
    public void A_bad_setting_that_overrides_a_flag_is_not_blamed_on_the_flag() =>
        Run("run", "e.json", "--shares", "8bn", "--set", "market.shares=-1").Refuses("e.json, market.shares:");

    [Theory]
    [InlineData("--tax", "0.1", "10%")]
    [InlineData("--cost", "0.25", "25%")]
    [InlineData("--expected-return", "7", "700%")]
    public void A_rate_that_was_probably_meant_as_a_percentage_gets_a_warning(string flag, string plain, string percent)
    {
        string[] Warnings(string value)
        {
            var log = Run("run", "e.json", flag, value).Exits(0).Error;
            return [.. log.Split('\n').Where(line => line.StartsWith("Warning", StringComparison.Ordinal))];
        }

        var warning = Assert.Single(Warnings(plain));
        Assert.Contains($"{flag} {plain} is {percent}", warning);
        Assert.Contains($"If you meant {plain}%", warning);
        Assert.Empty(Warnings(percent));
    }

    private string ExperimentOf(string flag, string value)
    {
        var command = new Command("run");
        var flags = new ExperimentFlags(command, new RunFlags());
        return flags
            .Read(command.Parse([Inside("e.json"), flag, value]), BuiltInCatalog(), NullLogger.Instance)
            .ToJson();
    }
}
