using System.Collections.Concurrent;
using System.Security.Cryptography;
using System.Text;
using AssetPricing.Data;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Storage;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// Copies a sweep's inputs into its folder, under their hashes, so that later edits change no pending run.
/// </summary>
internal sealed class FrozenInputs(string folder)
{
    private readonly ConcurrentDictionary<string, string> frozen = [];

    public static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes))[..16];

    /// <summary>
    /// The copy of a price file or a folder of them, relative to the sweep's. A missing file stays missing.
    /// </summary>
    public string Prices(string path) => frozen.GetOrAdd(path, CopyPrices);

    /// <summary>The copy of a plug-in, with the libraries beside it that the program does not have itself.</summary>
    public string Plugin(string path)
    {
        Source[] Sources(string[] names) =>
            Array.ConvertAll(names, name => new Source(name, Path.Combine(Path.GetDirectoryName(path)!, name)));

        var assemblies = Sources(PluginParts.Assemblies(path));
        var native = Sources(PluginParts.Native(path));

        // Release 1.0.0 froze the assemblies alone, and named its runs after them. Completing its copy keeps those.
        var earlier = Place(assemblies);
        var place = TryComplete(earlier, native) ? earlier : Copy([.. assemblies, .. native]);
        return $"{place}/{Path.GetFileName(path)}";
    }

    private static string Place(Source[] files)
    {
        static byte[] NameAndHash(Source source) =>
            [.. Encoding.UTF8.GetBytes(source.Name), 0, .. Disk.Sha256(source.File)];

        return $"inputs/{Hash([.. files.SelectMany(NameAndHash)])}";
    }

    private static Source CopyInto(string target, Source source)
    {
        var copy = source.In(target);
        using var stream = File.OpenRead(source.File);
        Disk.Write(copy.File, stream.CopyTo, durable: true);
        return copy;
    }

    /// <summary>Adds files to a copy, unless there is no such copy or it has other contents for one of them.</summary>
    private bool TryComplete(string place, Source[] files)
    {
        var target = Path.Combine(folder, place);
        var present = Array.FindAll(files, file => File.Exists(file.In(target).File));
        if (!Directory.Exists(target) || Place(present) != Place(Array.ConvertAll(present, file => file.In(target))))
        {
            return false;
        }

        foreach (var file in files.Except(present))
        {
            CopyInto(target, file);
        }

        return true;
    }

    private string CopyPrices(string path)
    {
        if (path == ExperimentDocument.Piped)
        {
            throw new InputError(
                "standard input",
                "A sweep cannot read it again when it resumes.",
                "Save the prices to a file."
            );
        }

        if (Directory.Exists(path))
        {
            Source Inside(string file) => new(Path.GetRelativePath(path, file).Replace('\\', '/'), file);
            return Copy([.. PriceFile.FilesIn(path).Select(Inside)]);
        }

        var name = Path.GetFileName(Path.TrimEndingDirectorySeparator(path));
        return File.Exists(path) ? $"{Copy([new Source(name, path)])}/{name}" : $"missing/{name}";
    }

    /// <summary>
    /// The copy is what is hashed, so a file that changes meanwhile cannot hide under the wrong name.
    /// </summary>
    private string Copy(Source[] files)
    {
        var incoming = Path.Combine(folder, "inputs", "incoming" + Disk.TemporaryEnding);
        if (Directory.Exists(incoming))
        {
            Directory.Delete(incoming, recursive: true);
        }

        if (Place(files) is var known && Directory.Exists(Path.Combine(folder, known)))
        {
            return known;
        }

        Directory.CreateDirectory(incoming);
        var place = Place(Array.ConvertAll(files, file => CopyInto(incoming, file)));
        if (!Directory.Exists(Path.Combine(folder, place)))
        {
            Directory.Move(incoming, Path.Combine(folder, place));
        }

        return place;
    }

    /// <summary>A file, and its name within a copy.</summary>
    private sealed record Source(string Name, string File)
    {
        public Source In(string target) => this with { File = Path.Combine(target, Name) };
    }
}
