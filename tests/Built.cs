using System.Diagnostics;
using System.Reflection;

namespace AssetPricing;

/// <summary>Where the projects that this one refers to as BuiltBeside have their own output.</summary>
internal static class Built
{
    public static string Program =>
        Path.ChangeExtension(Library("asset-pricing"), OperatingSystem.IsWindows() ? "exe" : null);

    /// <summary>
    /// Tests run side by side and fill the cores, so a run's warm-up on a second one would only slow the others. This
    /// leaves a run one core, unless it states its threads.
    /// </summary>
    public static void SpareCores(ProcessStartInfo start)
    {
        var arguments = start.ArgumentList;
        if ((arguments.Contains("run") || arguments.Contains("tax")) && !arguments.Contains("--threads"))
        {
            start.Environment["DOTNET_PROCESSOR_COUNT"] = "1";
        }
    }

    public static string Library(string name) =>
        typeof(Built)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == name)
            .Value!;
}
