using System.Diagnostics;

namespace AssetPricing.Plugins.Tests;

public sealed record Outcome(int ExitCode, string Output, string Errors)
{
    public JsonNode Results => JsonNode.Parse(Output)!;

    public JsonNode Case(string name) => Results["cases"]!.AsArray().Single(found => (string?)found!["name"] == name)!;

    public JsonNode Stage(string cost, string stage) => Case(cost)["stages"]![stage]!;

    public double Number(string cost, string stage, string field) => (double)Stage(cost, stage)[field]!;

    /// <summary>Asserts the exit code, and that the user saw no stack trace.</summary>
    public Outcome Exits(int code)
    {
        Assert.True(ExitCode == code, $"The exit code is {ExitCode}, not {code}.\n{Errors}");
        Assert.DoesNotContain("   at ", Errors);
        return this;
    }
}

/// <summary>An empty folder in which to run the real program.</summary>
public abstract class Workspace : IDisposable
{
    protected static readonly string Example = Built.Library("ExamplePlugin");
    protected static readonly string Copied = Built.Library("CopiedPlugin");
    protected static readonly string Faulty = Built.Library("FaultyPlugin");
    protected static readonly string ExampleExperiment = Path.Combine(AppContext.BaseDirectory, "experiment.json");

    protected string Folder { get; } = Directory.CreateTempSubdirectory("asset-pricing-plugins-").FullName;

    protected string? ConfigureFault { get; set; }

    public void Dispose()
    {
        Directory.Delete(Folder, recursive: true);
        GC.SuppressFinalize(this);
    }

    protected static void Near(double expected, double actual, double relative) =>
        Assert.Equal(expected, actual, relative * Math.Abs(expected));

    /// <summary>Writes an experiment on the paper's market. Single quotation marks stand for double ones.</summary>
    protected string Experiment(string costs, string stages, string more = "") =>
        Write(
            "experiment.json",
            $$"""
            { {{more}}
              'market': { 'meanPrice': 124.11, 'meanReturn': 0.072, 'volatility': 1.88,
                          'shares': 2.46e11, 'turnover': 1.84e9 },
              'costs': [{{costs}}], 'stages': [{{stages}}] }
            """.Replace('\'', '"')
        );

    protected string Read(string name) => File.ReadAllText(Path.Combine(Folder, name));

    /// <summary>The text of each figure's files in a run's or a sweep's folder, by name.</summary>
    protected Dictionary<string, string> Figures(string folder) =>
        new DirectoryInfo(Path.Combine(Folder, folder, "figures"))
            .GetFiles()
            .ToDictionary(file => file.Name, file => File.ReadAllText(file.FullName));

    /// <summary>Deletes a folder's report and figures, and has the program draw them again with no plug-in.</summary>
    protected void Redraw(string folder)
    {
        File.Delete(Path.Combine(Folder, folder, "report.html"));
        Directory.Delete(Path.Combine(Folder, folder, "figures"), recursive: true);
        Run("report", folder).Exits(0);
    }

    protected string Write(string name, string text)
    {
        File.WriteAllText(Path.Combine(Folder, name), text);
        return name;
    }

    protected Outcome Run(params string[] arguments)
    {
        var start = new ProcessStartInfo(Built.Program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["FAULT"] = ConfigureFault },
        };
        Built.SpareCores(start);
        using var process = Process.Start(start)!;
        var (output, errors) = (process.StandardOutput.ReadToEndAsync(), process.StandardError.ReadToEndAsync());
        if (!process.WaitForExit(TimeSpan.FromMinutes(5)))
        {
            process.Kill();
            Assert.Fail("The program hung.");
        }

        return new(process.ExitCode, output.Result, errors.Result);
    }
}
