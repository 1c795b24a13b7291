using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;

namespace AssetPricing.Pipeline.Runs;

/// <summary>A run's folder, held against other processes.</summary>
internal sealed class RunFolder(string path, FileStream held) : IDisposable
{
    /// <summary>The ending of a checkpoint while it is written.</summary>
    private const string CheckpointStaging = ".tmp";

    public string Location => path;

    /// <summary>The folder that the user named.</summary>
    public static RunFolder Open(string folder, bool overwrite)
    {
        if (TryOpen(folder, overwrite) is { } opened)
        {
            return opened;
        }

        new OwnFiles(folder, []).RequireRoomFor([RunFiles.Results]);
        throw RunFiles.IsFinished(folder) && !overwrite
            ? new InputError(
                folder,
                "It already holds a run.",
                "Choose another --out, or add --overwrite to replace it."
            )
            : Disk.Busy(folder);
    }

    /// <summary>The first folder of this name, with a number after it if need be, that is free.</summary>
    public static RunFolder OpenFree(string folder, bool overwrite) =>
        Numbered(folder).Select(name => TryOpen(name, overwrite)).OfType<RunFolder>().First();

    /// <summary>Puts back a run whose replacement was killed half way, unless another process is at work.</summary>
    public static void Recover(string folder)
    {
        if (!RunFiles.IsFinished(folder) && Replacement.IsUnsettled(folder))
        {
            using var held = Disk.TryLock(folder);
            if (held is not null)
            {
                Settle(folder);
            }
        }
    }

    /// <summary>
    /// Undoes what a killed run left half done, with the files that it had staged. The caller holds it.
    /// </summary>
    public static void Settle(string folder)
    {
        // The record is staged first, and lists the others. A swap may have moved it to its place.
        const string Staged = RunFiles.Record + Disk.TemporaryEnding;
        string[] records = [Staged, RunFiles.Record];
        var names = records.SelectMany(name => RunRecord.ReadIfSound(folder, name).Files).ToList();
        var wasRunning = names.Count > 0 || File.Exists(Path.Combine(folder, RunFiles.Log));
        names.AddRange(Replacement.Added(folder));
        Replacement.Settle(folder);
        foreach (var name in wasRunning ? [.. names, RunFiles.Results, RunFiles.Interrupted, RunFiles.Record] : names)
        {
            if (RunFiles.Existing(folder, name + Disk.TemporaryEnding) is { } staged)
            {
                Disk.Tidy(() => File.Delete(staged));
            }
        }
    }

    /// <summary>Refuses, before any work is done, a folder in which a run would replace a file of the user's.</summary>
    public void RequireRoomFor(IEnumerable<Job> jobs)
    {
        var prefixes = jobs.Select(job => job.File).ToHashSet();
        bool MayBeOfJob(string name) =>
            Path.GetExtension(name) switch
            {
                ".network" => prefixes.Contains(Path.GetFileNameWithoutExtension(name)),
                ".csv" => name.LastIndexOf('_') is > 0 and var end && prefixes.Contains(name[..end]),
                _ => false,
            };

        var tables = Directory.EnumerateFiles(path).Select(file => Path.GetFileName(file)).Where(MayBeOfJob);
        Own().RequireRoomFor([RunFiles.Results, RunFiles.Record, Page.FileName, RunFiles.Log, .. tables]);
    }

    public OwnFiles Own() => new(path, [.. RunRecord.ReadIfSound(path).Files]);

    public string Inside(string name) => Path.Combine(path, name);

    /// <summary>
    /// The name, unless a file of the user's has it in this folder: an input, or one that no run wrote.
    /// </summary>
    public string Spare(string name, byte[] contents, List<string> inputs)
    {
        var own = Own();
        bool IsTaken(string candidate) =>
            inputs.Select(Path.GetFullPath).Contains(Path.GetFullPath(Inside(candidate)))
            || (own.IsForeign(candidate) && !Holds(candidate, contents));

        return own.Spare(name, IsTaken);
    }

    /// <summary>
    /// Writes every file beside its place before any earlier run is touched. If they cannot all take their places,
    /// that run stays as it was.
    /// </summary>
    /// <param name="files">What writes each, with the record first and the results last.</param>
    /// <param name="outdated">The earlier run's files that must go.</param>
    public void Commit(OrderedDictionary<string, Action<Stream>> files, IEnumerable<string> outdated)
    {
        var replaces = RunFiles.IsFinished(path);
        var staged = files.Keys.Select(name => (From: Inside(name) + Disk.TemporaryEnding, To: Inside(name))).ToList();
        string Stage(string name) =>
            Disk.Stage(Inside(name), files[name], durable: replaces || name == RunFiles.Results);

        try
        {
            Stage(RunFiles.Record);
            Threads.Map(files.Keys.Skip(1), Stage);
            if (replaces)
            {
                Replacement.Swap(path, [.. files.Keys], outdated);
            }
            else
            {
                outdated.Select(Inside).Where(File.Exists).ToList().ForEach(File.Delete);
                staged.ForEach(file => File.Move(file.From, file.To, overwrite: true));
            }
        }
        finally
        {
            staged.ForEach(file => Disk.Tidy(() => File.Delete(file.From)));
        }

        if (!Own().IsForeign(RunFiles.Interrupted))
        {
            Disk.Tidy(() => File.Delete(Inside(RunFiles.Interrupted)));
        }
    }

    /// <summary>Copies the finished run into a new folder inside its own, and returns that.</summary>
    /// <param name="files">What it wrote, but for its record and its results.</param>
    public string KeepCopy(IEnumerable<string> files)
    {
        var copy = Numbered(Inside(RunFiles.Earlier)).First(name => !Path.Exists(name));
        string[] names = [.. files, RunFiles.Record, RunFiles.Results];
        foreach (var name in names.Where(name => File.Exists(Inside(name))))
        {
            using var source = new FileStream(Inside(name), FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            Disk.Write(Path.Combine(copy, name), source.CopyTo, durable: true);
        }

        return copy;
    }

    public void RemoveCheckpoints(IEnumerable<Job> jobs)
    {
        var checkpoints = Inside(RunFiles.Checkpoints);
        if (Directory.Exists(checkpoints))
        {
            foreach (var file in jobs.Select(job => job.CheckpointIn(checkpoints)))
            {
                File.Delete(file);
                File.Delete(file + CheckpointStaging);
            }

            if (!Directory.EnumerateFileSystemEntries(checkpoints).Any())
            {
                Directory.Delete(checkpoints);
            }
        }
    }

    public void Dispose() => held.Dispose();

    private bool Holds(string name, byte[] contents) =>
        new FileInfo(Inside(name)).Length == contents.Length && File.ReadAllBytes(Inside(name)).SequenceEqual(contents);

    /// <summary>The name, and then the same with -2, -3 and so on.</summary>
    private static IEnumerable<string> Numbered(string name) =>
        Enumerable.Range(2, int.MaxValue - 1).Select(number => $"{name}-{number}").Prepend(name);

    private static RunFolder? TryOpen(string folder, bool overwrite)
    {
        bool IsFree() => overwrite || !RunFiles.IsFinished(folder);

        Recover(folder);
        var held = IsFree() ? Disk.TryLock(folder) : null;
        // Another process may have finished a run there just before it let go.
        if (held is not null && IsFree())
        {
            return new RunFolder(folder, held);
        }

        held?.Dispose();
        return null;
    }
}
