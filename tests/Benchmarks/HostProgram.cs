using System.Diagnostics;

namespace AssetPricing.Benchmarks;

/// <summary>The real program, in a process of its own.</summary>
internal static class HostProgram
{
    /// <summary>Starts a command on the example's ten years of prices. The caller reads its standard error.</summary>
    public static Process Start(string command, DirectoryInfo output, params string[] options) =>
        Start([
            command,
            Path.Combine(AppContext.BaseDirectory, "simulated-prices.csv"),
            "--shares",
            "1e9",
            "--out",
            output.FullName,
            .. options,
        ]);

    /// <summary>Starts any command. The caller reads its standard error.</summary>
    public static Process Start(string[] arguments)
    {
        var child = Process.Start(
            new ProcessStartInfo(Built.Program, arguments)
            {
                RedirectStandardOutput = true,
                RedirectStandardError = true,
            }
        )!;
        child.BeginOutputReadLine();
        return child;
    }
}
