using System.Reflection;

namespace AssetPricing;

/// <summary>Where the projects that this one refers to as BuiltBeside have their own output.</summary>
internal static class Built
{
    public static string Program =>
        Path.ChangeExtension(Library("asset-pricing"), OperatingSystem.IsWindows() ? "exe" : null);

    public static string Library(string name) =>
        typeof(Built)
            .Assembly.GetCustomAttributes<AssemblyMetadataAttribute>()
            .Single(entry => entry.Key == name)
            .Value!;
}
