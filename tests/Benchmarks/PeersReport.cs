using System.Diagnostics;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>
/// Whole commands on a real panel, as ratios to the scripts that a researcher would write instead. Each is a new
/// process on all cores. The environment variable PYTHON names the interpreter, and a script that cannot run is
/// skipped.
/// </summary>
internal static class PeersReport
{
    private const int Repeats = 3;

    /// <summary>Returns whether the targets hold, of those that could be measured.</summary>
    /// <param name="panel">A CSV file with the columns Date, Ticker, Close, Volume and Shares.</param>
    /// <param name="scripts">The folder of cross_section.py and read_panel.py.</param>
    public static bool Print(string panel, string scripts)
    {
        var python = Environment.GetEnvironmentVariable("PYTHON") ?? "python3";
        var folder = Directory.CreateTempSubdirectory("asset-pricing-peers-");
        string[] stored = ["--out", Path.Combine(folder.FullName, "run"), "--overwrite"];
        bool Compare(string script, double target, string[] command)
        {
            if (Seconds(python, [Path.Combine(scripts, script), panel]) is not { } peer)
            {
                Console.WriteLine($"{command[0]}: skipped, since {python} cannot run {script}");
                return true;
            }

            var own = Seconds(Built.Program, command) ?? throw new InvalidOperationException($"{command[0]} failed.");
            Console.WriteLine(
                Invariant($"{command[0]}: {own:F2} s, {own / peer:F2} times {script} (target: {target})")
            );
            return own / peer <= target;
        }

        try
        {
            bool[] holds =
            [
                Compare(
                    "cross_section.py",
                    0.5,
                    ["run", panel, "--jumps", "keep", "--set", "stages=[]", "--cross-section", .. stored]
                ),
                Compare("read_panel.py", 1.5, ["inspect", panel]),
                Compare("read_panel.py", 3, ["tax", panel, "--rate", "0.1%", "--currency", "USD", .. stored]),
            ];
            return Array.TrueForAll(holds, holding => holding);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    /// <summary>The median of some runs. Null if the program is missing or fails.</summary>
    private static double? Seconds(string program, string[] arguments)
    {
        var times = new List<double>();
        while (times.Count < Repeats)
        {
            var clock = Stopwatch.StartNew();
            try
            {
                var start = new ProcessStartInfo(program, arguments)
                {
                    RedirectStandardOutput = true,
                    RedirectStandardError = true,
                };
                using var child = Process.Start(start)!;
                child.BeginOutputReadLine();
                child.BeginErrorReadLine();
                child.WaitForExit();
                if (child.ExitCode != 0)
                {
                    return null;
                }
            }
            catch (System.ComponentModel.Win32Exception)
            {
                return null;
            }

            times.Add(clock.Elapsed.TotalSeconds);
        }

        return Spread.Of([.. times]).Median;
    }
}
