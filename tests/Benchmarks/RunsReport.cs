using System.Diagnostics;
using System.Text.Json;
using AssetPricing.SeededMarkets;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>Whole runs on the seeded markets with fading needs, on one thread, in default runs.</summary>
internal static class RunsReport
{
    private static readonly Spread Target = new(Median: 5, Ninetieth: 10, Worst: 20);

    /// <summary>A default run is timed before every so many others, since a shared machine's speed drifts.</summary>
    private const int RunsPerDefault = 5;

    /// <summary>Returns whether every run succeeds, and the targets hold.</summary>
    public static bool Print(int count)
    {
        List<double> defaults = [];
        List<(double Seconds, bool Succeeded)> runs = [];
        for (var number = 0; number < count; number++)
        {
            if (number % RunsPerDefault == 0)
            {
                defaults.Add(Time(folder => HostProgram.Start("run", folder, "--threads", "1")).Seconds);
            }

            var drawn = FadingNeeds.draw(number);
            runs.Add(Time(folder => Start(drawn, folder)));
        }

        var unit = Spread.Of(defaults).Median;
        var times = Spread.Of(runs.Select(run => run.Seconds / unit));
        var failures = runs.Count(run => !run.Succeeded);
        Console.WriteLine(Invariant($"One default run: {unit:F2} s"));
        Console.WriteLine(Invariant($"{count} runs with four costs and two rates: {times}; {failures} failed"));
        return failures == 0
            && times.Median <= Target.Median
            && times.Ninetieth <= Target.Ninetieth
            && times.Worst <= Target.Worst;
    }

    /// <summary>The default costs and stages, and a tax stage with the market's rate and one of 0.1%.</summary>
    private static Process Start(FadingNeeds.Drawn drawn, DirectoryInfo folder)
    {
        var experiment = new
        {
            market = drawn.Figures,
            calibration = new
            {
                proportionalCost = drawn.Cost,
                drawn.RiskAversionRatio,
                volumeElasticity = drawn.Elasticity,
                drawn.ExistingTax,
            },
        };
        var file = Path.Combine(folder.FullName, "market.json");
        File.WriteAllText(file, JsonSerializer.Serialize(experiment, JsonSerializerOptions.Web));
        return HostProgram.Start([
            "run",
            file,
            "--out",
            Path.Combine(folder.FullName, "run"),
            "--threads",
            "1",
            "--tax",
            Invariant($"{drawn.Tax},0.001"),
            "--set",
            Invariant($"stages.finite-horizon.horizon={drawn.Horizon}"),
            "--set",
            Invariant($"stages.tax.horizon={drawn.Horizon}"),
        ]);
    }

    private static (double Seconds, bool Succeeded) Time(Func<DirectoryInfo, Process> start)
    {
        var folder = Directory.CreateTempSubdirectory("asset-pricing-run-");
        var clock = Stopwatch.StartNew();
        using var child = start(folder);
        var log = child.StandardError.ReadToEnd();
        child.WaitForExit();
        var seconds = clock.Elapsed.TotalSeconds;
        folder.Delete(recursive: true);
        if (child.ExitCode != 0)
        {
            Console.WriteLine(log);
        }

        return (seconds, child.ExitCode == 0);
    }
}
