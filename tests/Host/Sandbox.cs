using System.Diagnostics;

namespace AssetPricing.Host.Tests;

/// <summary>An empty folder of a test's own, in which it runs the real executable.</summary>
public class Sandbox : IDisposable
{
    public static readonly string Program = Built.Program;

    public string Root { get; } = Directory.CreateTempSubdirectory("asset-pricing-").FullName;

    public Dictionary<string, string> Variables { get; } = [];

    public string Input { get; set; } = "";

    /// <summary>Whether its runs have every core, as a user's do.</summary>
    protected virtual bool UsesAllCores => false;

    public string Inside(string name) => Path.Combine(Root, name);

    public string Read(string name) => File.ReadAllText(Inside(name));

    public bool Has(string name) => Path.Exists(Inside(name));

    public string Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Inside(name))!);
        File.WriteAllText(Inside(name), text);
        return name;
    }

    public string[] Find(string folder, string pattern) =>
        Has(folder)
            ?
            [
                .. Directory
                    .GetFiles(Inside(folder), pattern, SearchOption.AllDirectories)
                    .Order(StringComparer.Ordinal),
            ]
            : [];

    public Child StartOther(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments) { WorkingDirectory = Root };
        if (!UsesAllCores)
        {
            Built.SpareCores(start);
        }

        foreach (var (name, value) in Variables)
        {
            start.Environment[name] = value;
        }

        return new Child(start, Input);
    }

    /// <summary>A shell's background job ignores SIGINT, and so would its children unless that is undone.</summary>
    public Child Start(params string[] arguments) =>
        OperatingSystem.IsLinux()
            ? StartOther("env", ["--default-signal=INT", Program, .. arguments])
            : StartOther(Program, arguments);

    public Outcome RunOther(string program, params string[] arguments)
    {
        using var child = StartOther(program, arguments);
        return child.End();
    }

    public Outcome Run(params string[] arguments) => RunOther(Program, arguments);

    /// <summary>Runs an experiment into the folder "out", and returns its results.</summary>
    public JsonObject Solve(string experiment, int code = 0) =>
        Run("run", Write("experiment.json", experiment), "--json", "--out", "out", "--overwrite").Exits(code).Document;

    public void Dispose()
    {
        Directory.Delete(Root, recursive: true);
        GC.SuppressFinalize(this);
    }
}
