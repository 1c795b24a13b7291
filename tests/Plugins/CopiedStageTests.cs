using System.Text.RegularExpressions;

namespace AssetPricing.Plugins.Tests;

/// <summary>The built-in stages' source, compiled as a plug-in, against the built-in stages.</summary>
public sealed class CopiedStageTests : Workspace
{
    [Theory]
    [InlineData("tax", "'rates': [0.001, 0.002], 'horizon': 2, 'tolerance': 0.01")]
    [InlineData("costing", "'rates': [0.001], 'tolerance': 0.01")]
    [InlineData("long-run", "")]
    [InlineData("transition", "'days': 4, 'changes': [{ 'day': 2, 'tax': { 'buyer': 0.001 } }]")]
    [InlineData("simulate", "'days': 300, 'paths': 2")]
    [InlineData("finite-horizon", "'horizon': 2, 'tolerance': 0.01, 'dividend': { 'polynomial': [50, 0.6] }")]
    [InlineData("uncertainty", "'resamples': 20, 'ratios': [2, 3], 'horizon': 1, 'tolerance': 0.05")]
    public void A_copy_gives_the_same_fields_tables_findings_and_figures(string type, string settings)
    {
        RunStage(type, settings, "built-in");
        RunStage($"copied-{type}", settings, "copy");

        Assert.Equal(Read("built-in/results.json"), Read("copy/results.json").Replace("copied-", ""));
        Assert.NotEmpty(Tables("built-in"));
        Assert.Equal(Tables("built-in"), Tables("copy"));
        Assert.NotEmpty(Figures("built-in"));
        Assert.Equal(Figures("built-in"), Figures("copy"));
        Assert.Equal(Shown("built-in"), Shown("copy"));

        Redraw("copy");

        Assert.Equal(Figures("built-in"), Figures("copy"));
        Assert.Equal(Shown("built-in"), Shown("copy"));
    }

    [Fact]
    public void Every_built_in_stage_has_a_copy()
    {
        var listed = Run("plugins", "--plugin", Copied).Exits(0).Output;

        var names = Regex
            .Matches(listed, @"^stage ([\w-]+)", RegexOptions.Multiline)
            .Select(match => match.Groups[1].Value);
        var byOrigin = names.ToLookup(name => name.StartsWith("copied-", StringComparison.Ordinal));
        Assert.Contains("tax", byOrigin[false]);
        Assert.Equal(byOrigin[false].Select(name => $"copied-{name}").Order(), byOrigin[true].Order());
    }

    private void RunStage(string type, string settings, string folder)
    {
        var experiment = $$"""
            { 'title': 'One stage',
              'market': { 'source': { 'type': 'random-walk', 'volume': 5e6 }, 'shares': 1e9, 'currency': 'USD' },
              'costs': [{ 'type': 'power', 'exponent': 1.5 }, { 'type': 'power', 'exponent': 2 }],
              'stages': [{ 'type': '{{type}}', 'name': 'one', {{settings}} }] }
            """;
        var file = Write("experiment.json", experiment.Replace('\'', '"'));
        var run = Run("run", file, "--plugin", Example, "--plugin", Copied, "--out", folder).Exits(0);
        Assert.DoesNotContain("could not show", run.Errors);
    }

    private Dictionary<string, string> Tables(string folder) =>
        new DirectoryInfo(Path.Combine(Folder, folder))
            .GetFiles("*_one_*.csv")
            .ToDictionary(file => file.Name, file => File.ReadAllText(file.FullName));

    /// <summary>The report's findings, tables and figures, which all come before the experiment's text.</summary>
    private string Shown(string folder) => Read($"{folder}/report.html").Split("How to repeat this run")[0];
}
