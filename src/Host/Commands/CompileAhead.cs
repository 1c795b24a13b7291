using System.Runtime;

namespace AssetPricing.Host.Commands;

/// <summary>
/// Generic code is compiled on first use, which is most of a short run. The build notes what each command compiles, and
/// the runtime's multicore JIT goes through those notes on another core.
/// </summary>
internal static class CompileAhead
{
    /// <summary>Does nothing for a command without notes, or where they cannot be copied.</summary>
    public static void Start(string command)
    {
        var name = $"{command}.jitprofile";
        var notes = Path.Combine(AppContext.BaseDirectory, name);
        if (!File.Exists(notes))
        {
            return;
        }

        try
        {
            // The runtime reads the notes at once, and would write over them at the end if their folder were there.
            var folder = Directory.CreateTempSubdirectory("asset-pricing-");
            try
            {
                File.Copy(notes, Path.Combine(folder.FullName, name));
                ProfileOptimization.SetProfileRoot(folder.FullName);
                ProfileOptimization.StartProfile(name);
            }
            finally
            {
                folder.Delete(recursive: true);
            }
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentOutOfRangeException)
        {
            // Without room for the copy, the command is only slower.
        }
    }
}
