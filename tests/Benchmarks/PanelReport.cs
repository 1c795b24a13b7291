using System.ComponentModel;
using System.Diagnostics;
using System.Globalization;
using AssetPricing.Data;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>
/// Builds the average stock of a CRSP-like panel here and in pandas, each in a fresh process. Times are CPU times of
/// the work alone: ours includes compilation and hashing the file, and pandas' leaves out its imports.
/// </summary>
internal static class PanelReport
{
    private const int Days = 2517;
    private const int LateEvery = 15;
    private const int Repeats = 3;
    private const double PeakTarget = 500;
    private const double GrowthTarget = 12;

    private const string Pandas = """
        import resource, sys, time, pandas
        start = time.process_time()
        rows = pandas.read_csv(sys.argv[1])
        rows = rows[rows.groupby("PERMNO").date.transform("size") == rows.date.nunique()]
        price, shares = rows.PRC.abs() / rows.CFACPR, 1000 * rows.SHROUT * rows.CFACSHR
        volume = rows.VOL * rows.CFACSHR
        terms = {"weighted": price * price * shares, "cap": price * shares, "shares": shares, "volume": volume}
        days = pandas.DataFrame(terms).groupby(rows.date).sum()
        unit = 1 if sys.platform == "darwin" else 1024
        seconds = time.process_time() - start
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
        print(seconds, peak, (days.weighted / days.cap).mean())
        """;

    /// <summary>
    /// Returns whether the targets hold. The environment variable PYTHON names an interpreter that has pandas.
    /// </summary>
    public static bool Print()
    {
        var folder = Directory.CreateTempSubdirectory("asset-pricing-panel-");
        try
        {
            var file = Path.Combine(folder.FullName, "panel.csv");
            var (small, quoted, large) = (
                Compare(file, 320, quoted: false),
                Compare(file, 320, quoted: true),
                Compare(file, 3200, quoted: false)
            );
            var growth = large.Seconds / small.Seconds;
            Console.WriteLine(
                Invariant($"Ten times the rows take {growth:F1} times as long (target: under {GrowthTarget})")
            );
            return small.Holds && quoted.Holds && large.Holds && growth < GrowthTarget;
        }
        catch (Exception error) when (error is Win32Exception or InvalidOperationException)
        {
            var remedy = "The comparison needs a Python with pandas; name it in the environment variable PYTHON.";
            Console.Error.WriteLine($"{error.Message} {remedy}");
            return false;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>Our side of the comparison, in the child process.</summary>
    public static void Read(string file)
    {
        var start = Environment.CpuUsage.TotalTime;
        var series = PriceFile.Read(file);
        var seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;
        using var process = Process.GetCurrentProcess();
        Console.WriteLine(Invariant($"{seconds} {process.PeakWorkingSet64 / 1e6} {series.MeanPrice}"));
    }

    private static (double Seconds, bool Holds) Compare(string file, int stocks, bool quoted)
    {
        Generate(file, stocks, quoted);
        var python = Environment.GetEnvironmentVariable("PYTHON")
            ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");
        var self = Environment.ProcessPath!;
        string[] assembly =
            Path.GetFileNameWithoutExtension(self) == "dotnet" ? [typeof(PanelReport).Assembly.Location] : [];
        var runs = Enumerable
            .Range(0, Repeats)
            .Select(_ => (Ours: Run(self, [.. assembly, "panel", file]), Theirs: Run(python, ["-c", Pandas, file])))
            .ToList();
        var (ours, theirs) = (runs.Min(run => run.Ours.Seconds), runs.Min(run => run.Theirs.Seconds));
        var (peak, theirPeak) = (runs.Max(run => run.Ours.Peak), runs.Max(run => run.Theirs.Peak));
        var agrees = Math.Abs((runs[0].Ours.MeanPrice / runs[0].Theirs.MeanPrice) - 1) < 1e-10;
        var quoting = quoted ? ", every field quoted" : "";
        var panel = Invariant($"{stocks} stocks by {Days} days{quoting}, {new FileInfo(file).Length / 1e6:F0} MB");
        Console.WriteLine($"{panel}: the mean prices {(agrees ? "agree" : "DIFFER")}");
        Console.WriteLine(
            Invariant($"  time {ours:F2} s against pandas' {theirs:F2} s: ratio {ours / theirs:F2} (target: at most 1)")
        );
        Console.WriteLine(
            Invariant($"  peak {peak:F0} MB against pandas' {theirPeak:F0} MB (target: under {PeakTarget} MB)")
        );
        return (ours, agrees && ours <= theirs && peak < PeakTarget);
    }

    private static (double Seconds, double Peak, double MeanPrice) Run(string program, string[] arguments)
    {
        using var child = Process.Start(new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true })!;
        var output = child.StandardOutput.ReadToEnd();
        child.WaitForExit();
        var figures =
            child.ExitCode == 0
                ? Array.ConvertAll(output.Split(' '), figure => double.Parse(figure, CultureInfo.InvariantCulture))
                : throw new InvalidOperationException($"{program} failed.");
        return (figures[0], figures[1], figures[2]);
    }

    /// <summary>
    /// Random walks with a two-for-one split each, and now and then a bid-ask average. Some list late.
    /// </summary>
    private static void Generate(string file, int stocks, bool quoted)
    {
        var dates = Enumerable
            .Range(0, 2 * Days)
            .Select(new DateOnly(2009, 1, 2).AddDays)
            .Where(date => date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
            .Select(date => Invariant($"{date:yyyyMMdd}"))
            .ToArray();
        var random = new Random(1);
        using var writer = new StreamWriter(file);
        void Write(string row) =>
            writer.Write(quoted ? $"\"{row.Replace(",", "\",\"", StringComparison.Ordinal)}\"\n" : $"{row}\n");

        Write("PERMNO,date,PRC,VOL,SHROUT,CFACPR,CFACSHR");
        for (var stock = 0; stock < stocks; stock++)
        {
            var (price, shares, split) = (
                random.Next(20, 200) * 1.0,
                2 * random.Next(10_000, 900_000),
                random.Next(Days)
            );
            for (var day = stock % LateEvery == 1 ? split : 0; day < Days; day++)
            {
                price *= 0.98 + (0.04 * random.NextDouble());
                var (factor, sign) = (day < split ? 2 : 1, random.Next(50) == 0 ? -1 : 1);
                var (permno, quote, volume) = (10001 + stock, sign * factor * price, random.Next(10_000, 9_000_000));
                Write(
                    string.Create(
                        CultureInfo.InvariantCulture,
                        $"{permno},{dates[day]},{quote:F2},{volume},{shares / factor},{factor},{factor}"
                    )
                );
            }
        }
    }
}
