using System.Diagnostics;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>
/// Whole commands on panels, each in a new process on one thread: a costing of simulated ones of two sizes, and of
/// a real one.
/// </summary>
internal sealed class CostingReport
{
    private const int Days = 1259;
    private const int FewStocks = 500;
    private const int ManyStocks = 5000;
    private const double MostDefaultRuns = 20;
    private const double MostMegabytes = 600;
    private const int DefaultRuns = 5;
    private const int MillisecondsBetweenLooks = 20;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("asset-pricing-costing-");

    /// <summary>Returns whether the targets hold.</summary>
    /// <param name="realPanel">The S&amp;P 500's file, if there is one.</param>
    public static bool Print(string? realPanel)
    {
        var report = new CostingReport();
        try
        {
            return report.Measure(realPanel);
        }
        finally
        {
            report.folder.Delete(recursive: true);
        }
    }

    private bool Measure(string? realPanel)
    {
        var prices = Path.Combine(AppContext.BaseDirectory, "simulated-prices.csv");
        var defaults = Enumerable.Range(0, DefaultRuns).Select(_ => Time("run", prices, "--shares", "1e9").Seconds);
        var unit = Spread.Of([.. defaults]).Median;
        Console.WriteLine(Invariant($"One default run: {unit:F2} s"));
        (double Runs, double Peak) Cost(string title, string file, params string[] flags)
        {
            var (seconds, peak) = Time(["tax", file, "--rate", "0.1%", "--currency", "USD", .. flags]);
            Console.WriteLine(Invariant($"{title}: {seconds:F1} s, {seconds / unit:F1} default runs, {peak:F0} MB"));
            return (seconds / unit, peak);
        }

        Cost("One stock", prices, "--shares", "1e9");
        var few = Cost($"{FewStocks} simulated stocks", Simulated(FewStocks));
        Cost("The same under an existing tax", Simulated(FewStocks), "--existing-tax", "0.05%");
        var many = Cost($"{ManyStocks} simulated stocks", Simulated(ManyStocks));
        var isLinear = many.Runs / few.Runs <= (double)ManyStocks / FewStocks;
        if (realPanel is null)
        {
            return isLinear && few.Runs <= MostDefaultRuns && few.Peak < MostMegabytes;
        }

        var real = Cost("The real panel", realPanel);
        return isLinear && real.Runs <= MostDefaultRuns && real.Peak < MostMegabytes;
    }

    private string Simulated(int stocks)
    {
        var file = Path.Combine(folder.FullName, $"{stocks}.csv");
        if (!File.Exists(file))
        {
            File.WriteAllLines(file, SimulatedMarket.lines(stocks, Days));
        }

        return file;
    }

    private (double Seconds, double Peak) Time(params string[] arguments)
    {
        var output = Path.Combine(folder.FullName, "run");
        var clock = Stopwatch.StartNew();
        using var child = HostProgram.Start([.. arguments, "--threads", "1", "--out", output, "--overwrite"]);
        var log = child.StandardError.ReadToEndAsync();
        var peak = 0.0;
        while (!child.WaitForExit(MillisecondsBetweenLooks))
        {
            peak = Math.Max(peak, PeakOf(child));
        }

        return child.ExitCode == 0
            ? (clock.Elapsed.TotalSeconds, peak)
            : throw new InvalidOperationException(log.Result);
    }

    /// <summary>In megabytes, or zero if it has just ended.</summary>
    private static double PeakOf(Process child)
    {
        try
        {
            child.Refresh();
            return child.PeakWorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            return 0;
        }
    }
}
