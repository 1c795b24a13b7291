using System.Text;
using System.Text.RegularExpressions;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Storage;

/// <summary>
/// Tells the files that this program wrote in a folder from the user's, which are never replaced or deleted. A file is
/// the program's if a run lists it, or if it begins as only the program's files of that name do.
/// </summary>
/// <param name="folder">That of a run or a sweep.</param>
/// <param name="listed">The files that the run there says it wrote.</param>
internal sealed partial class OwnFiles(string folder, IReadOnlyCollection<string> listed)
{
    /// <summary>Enough for the keys that tell the documents apart, behind a market's warnings.</summary>
    private const int HeadBytes = 1 << 18;

    private const string SparePrefix = "used-";

    /// <summary>A workbook is there to be worked in, so it becomes the user's once they save it.</summary>
    public bool IsForeign(string name)
    {
        if (!File.Exists(Inside(name)))
        {
            return false;
        }

        var isWorkbook = name.EndsWith(Workbook.Extension, StringComparison.Ordinal);
        var isUntouched = isWorkbook ? Workbook.IsUntouched(Inside(name)) : null;
        return !(isUntouched ?? (listed.Contains(name) || BeginsAsOwn(name)));
    }

    /// <summary>Refuses the folder if a file of the user's has one of these names.</summary>
    public void RequireRoomFor(IEnumerable<string> names)
    {
        if (names.FirstOrDefault(IsForeign) is { } name)
        {
            throw new InputError(
                Inside(name),
                "This program did not write that file, and would have to replace it.",
                "Move it, or choose another --out."
            );
        }
    }

    /// <summary>The name, or one with a prefix if a file of the user's has it, or one that must not change.</summary>
    public string Spare(string name, Predicate<string>? isTaken = null)
    {
        var start = name.LastIndexOf('/') + 1;
        return (isTaken ?? IsForeign)(name) ? Spare(name.Insert(start, SparePrefix), isTaken) : name;
    }

    /// <summary>Writes a report's files. A figure makes way for a file of the user's.</summary>
    public void WriteReport(Dictionary<string, byte[]> files)
    {
        RequireRoomFor([Page.FileName]);
        foreach (var (name, contents) in files.Select(file => (Spare(file.Key), file.Value)).ToList())
        {
            Disk.Write(Inside(name), contents);
        }
    }

    [GeneratedRegex(@"\A\{\s*""formatVersion""\s*:")]
    private static partial Regex Versioned();

    [GeneratedRegex(@"\A\d{4}-\d\d-\d\d [\d:.]+ [-+][\d:]+ \[DBG\] asset-pricing ")]
    private static partial Regex LogOpening();

    [GeneratedRegex(
        @"\A<svg xmlns=""[^""]+"" width=""\d+"" height=""\d+"" viewBox=""0 0 \d+ \d+"" role=""img""><title>"
    )]
    private static partial Regex FigureOpening();

    private string Inside(string name) => Path.Combine(folder, name);

    private string Head(string name) =>
        File.Exists(Inside(name)) ? Encoding.UTF8.GetString(Disk.Head(Inside(name), HeadBytes)) : "";

    private bool HasKey(string name, string key) =>
        Head(name) is var head && Versioned().IsMatch(head) && head.Contains($"\"{key}\":", StringComparison.Ordinal);

    /// <summary>A run's record and its log vouch for the rest of it, even if that is damaged.</summary>
    private bool BeginsAsOwn(string name) =>
        name switch
        {
            RunFiles.Results => HasKey(name, "cases") || HasKey(RunFiles.Record, "started"),
            RunFiles.Record => HasKey(name, "started") || IsOfOwnRun(),
            RunFiles.Interrupted => HasKey(name, "cases"),
            RunFiles.SweepPlan => HasKey(name, "vary"),
            RunFiles.Summary => HasKey(RunFiles.SweepPlan, "vary"),
            RunFiles.Presentations => HasKey(name, "headlines"),
            RunFiles.Log => Head(name) is var head && (head.Length == 0 || LogOpening().IsMatch(head)),
            Page.FileName => Head(name).Contains(Page.Signature, StringComparison.Ordinal),
            _ when name.StartsWith("figures/", StringComparison.Ordinal) => FigureOpening()
                .IsMatch(Head(Path.ChangeExtension(name, ".svg")))
                && (
                    name.EndsWith(".svg", StringComparison.Ordinal)
                    || Head(name).StartsWith("series,", StringComparison.Ordinal)
                ),
            _ => IsOfOwnRun() && Head(RunFiles.Results).Contains($"\"{name}\"", StringComparison.Ordinal),
        };

    private bool IsOfOwnRun() => HasKey(RunFiles.Results, "cases") && LogOpening().IsMatch(Head(RunFiles.Log));
}
