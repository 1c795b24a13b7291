using System.Diagnostics;
using System.Globalization;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>
/// How the field solver's time and memory grow with the number of agents. Each solve has a process of its own.
/// </summary>
internal static class AgentsReport
{
    public static void Print()
    {
        Console.WriteLine("exponent  agents  seconds  time ratio  peak MB  memory ratio  estimated error");
        foreach (var exponent in new[] { "2", "1.5" })
        {
            double[]? first = null;
            foreach (var count in new[] { "2", "5", "10", "20" })
            {
                using var child = Process.Start(
                    new ProcessStartInfo(Environment.ProcessPath!, ["agents", count, exponent])
                    {
                        RedirectStandardOutput = true,
                    }
                )!;
                var figures = Array.ConvertAll(child.StandardOutput.ReadToEnd().Split(' '), text =>
                    double.Parse(text, CultureInfo.InvariantCulture)
                );
                first ??= figures;
                var time = Invariant($"{figures[0], 9:F1}{figures[0] / first[0], 12:F1}");
                var memory = Invariant($"{figures[1], 9:F0}{figures[1] / first[1], 14:F1}");
                Console.WriteLine(Invariant($"{exponent, 8}{count, 8}{time}{memory}{figures[2], 17:E1}"));
            }
        }
    }

    public static void Solve(string count, string exponent)
    {
        var clock = Stopwatch.StartNew();
        var solved = FieldSolver
            .Solve(
                Paper.Many(
                    int.Parse(count, CultureInfo.InvariantCulture),
                    double.Parse(exponent, CultureInfo.InvariantCulture)
                )
            )
            .OrThrow()
            .Solution;
        var error = Math.Max(
            solved.PriceError / Math.Abs(solved.Initial.PriceAdjustment),
            solved.VolatilityError / Math.Abs(solved.Initial.VolatilityAdjustment)
        );
        Console.Write(
            Invariant($"{clock.Elapsed.TotalSeconds} {Process.GetCurrentProcess().PeakWorkingSet64 / 1e6} {error}")
        );
    }
}
