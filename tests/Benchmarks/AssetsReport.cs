using System.Diagnostics;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>How the time and memory of calibrating and solving a panel grow with its number of assets.</summary>
internal sealed class AssetsReport : TorchBaseline
{
    private const int PapersStocks = 320;
    private const double MostIterations = 1000;
    private const double MostMegabytes = 1000;

    private static readonly int[] Counts = [80, 160, PapersStocks, SeveralAssets.MaxAssets];

    /// <summary>Returns whether the targets for the paper's number of stocks hold.</summary>
    public static bool Print()
    {
        // The solves come first and in growing order, so each peak is that solve's, without libtorch.
        AssetSolves.CalibrateAndSolve(AssetSolves.SimulatedPanel(Counts[0]));
        var solves = Array.ConvertAll(Counts, Measure);
        var iteration = new AssetsReport().SecondsOfIteration();
        Console.WriteLine(Invariant($"One TorchSharp iteration: {1000 * iteration:F0} ms"));
        Console.WriteLine("assets  seconds  iterations  peak MB");
        foreach (var (count, seconds, peak) in solves)
        {
            Console.WriteLine(Invariant($"{count, 6}{seconds, 9:F3}{seconds / iteration, 12:F1}{peak, 9:F0}"));
        }

        var paper = solves.Single(solve => solve.Count == PapersStocks);
        return paper.Seconds <= MostIterations * iteration && paper.Peak < MostMegabytes;
    }

    private static (int Count, double Seconds, double Peak) Measure(int count)
    {
        var panel = AssetSolves.SimulatedPanel(count);
        var clock = Stopwatch.StartNew();
        AssetSolves.CalibrateAndSolve(panel);
        var seconds = clock.Elapsed.TotalSeconds;
        using var process = Process.GetCurrentProcess();
        return (count, seconds, process.PeakWorkingSet64 / 1e6);
    }
}
