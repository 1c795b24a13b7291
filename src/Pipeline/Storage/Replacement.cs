using System.Text;

namespace AssetPricing.Pipeline.Storage;

/// <summary>
/// Puts one finished run in the place of another, wholly or not at all. The old files step aside into a hidden
/// folder, the results first, and the new ones come in, the results last. So while the results are missing the old
/// files must go back, and otherwise they are not needed. The caller holds the run's folder.
/// </summary>
internal static class Replacement
{
    private const string AsidePrefix = ".replaced-";

    /// <summary>Lists the new files that replace none. Without it, what has stepped aside is only litter.</summary>
    private const string Journal = ".added";

    /// <param name="incoming">The new files, each staged beside its place, with the results last.</param>
    /// <param name="outdated">The old files that must go even if no new one takes their place.</param>
    public static void Swap(string folder, IReadOnlyList<string> incoming, IEnumerable<string> outdated)
    {
        bool IsThere(string name) => File.Exists(Path.Combine(folder, name));

        var aside = Path.Combine(folder, AsidePrefix + Path.GetRandomFileName());
        var current = RunFiles.Results;
        try
        {
            var added = string.Join('\n', incoming.Where(name => !IsThere(name)));
            Disk.Write(Path.Combine(aside, Journal), Encoding.UTF8.GetBytes(added), durable: true);
            foreach (var name in incoming.Concat(outdated).Prepend(RunFiles.Results).Where(IsThere))
            {
                current = name;
                Move(Path.Combine(folder, name), Path.Combine(aside, name));
            }

            foreach (var name in incoming)
            {
                current = name;
                Move(Path.Combine(folder, name + Disk.TemporaryEnding), Path.Combine(folder, name));
            }
        }
        catch (Exception error) when (Disk.IsRefusal(error) && !Disk.IsFull(error))
        {
            throw new InputError(
                Path.Combine(folder, current),
                $"It could not be replaced, so the earlier run is kept. {error.Message}",
                "Close any program that has it open and check your permissions, then run the same command again.",
                error
            );
        }
        finally
        {
            Settle(folder);
        }
    }

    /// <summary>Whether a swap has begun in the folder and not been cleared up.</summary>
    public static bool IsUnsettled(string folder) => AsideIn(folder).Length > 0;

    /// <summary>The new files of any swap that has not been cleared up, but for those that replace others.</summary>
    public static IEnumerable<string> Added(string folder) =>
        AsideIn(folder).Select(aside => Path.Combine(aside, Journal)).Where(File.Exists).SelectMany(File.ReadAllLines);

    /// <summary>Undoes a swap that failed or was killed half way, and clears up after one that ended.</summary>
    public static void Settle(string folder)
    {
        foreach (var aside in AsideIn(folder))
        {
            var journal = Path.Combine(aside, Journal);
            if (File.Exists(journal) && !RunFiles.IsFinished(folder))
            {
                Restore(folder, aside);
            }

            Disk.Tidy(() =>
            {
                File.Delete(journal);
                Directory.Delete(aside, recursive: true);
            });
        }
    }

    private static string[] AsideIn(string folder) =>
        Directory.Exists(folder) ? Directory.GetDirectories(folder, AsidePrefix + "*") : [];

    private static void Restore(string folder, string aside)
    {
        var old = Directory
            .GetFiles(aside, "*", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(aside, file))
            .Where(name => name != Journal)
            .OrderBy(name => name == RunFiles.Results);
        try
        {
            foreach (var name in File.ReadAllLines(Path.Combine(aside, Journal)))
            {
                if (RunFiles.Existing(folder, name) is { } added)
                {
                    Disk.Tidy(() => File.Delete(added));
                }
            }

            foreach (var name in old)
            {
                Move(Path.Combine(aside, name), Path.Combine(folder, name));
            }
        }
        catch (Exception error) when (Disk.IsRefusal(error))
        {
            throw new InputError(
                folder,
                $"Some files of the earlier run are in {aside}, and could not be put back. {error.Message}",
                "Close any program that has its files open. The next run or report in the folder puts them back.",
                error
            );
        }
    }

    /// <summary>With overwrite the runtime only renames. Without, it would copy a file that cannot be moved.</summary>
    private static void Move(string from, string to)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(to)!);
        File.Move(from, to, overwrite: true);
    }
}
