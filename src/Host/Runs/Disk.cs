namespace AssetPricing.Host;

/// <summary>Writing that an interruption, a full disk or a second process cannot leave half done.</summary>
internal static class Disk
{
    public const string TemporaryEnding = ".partial";

    public static void Write(string path, byte[] bytes, bool durable = false) => Write(path, stream => stream.Write(bytes), durable);

    /// <summary>The file appears whole or not at all. A durable one has reached the disk before it appears.</summary>
    public static void Write(string path, Action<Stream> write, bool durable)
    {
        var temporary = Stage(path, write, durable);
        File.Move(temporary, path, overwrite: true);
    }

    /// <summary>Writes a file's contents beside its place, and returns where.</summary>
    public static string Stage(string path, Action<Stream> write, bool durable)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        var temporary = path + TemporaryEnding;
        try
        {
            using var stream = new FileStream(temporary, FileMode.Create, FileAccess.Write, FileShare.None);
            write(stream);
            stream.Flush(durable);
            return temporary;
        }
        catch (Exception error)
        {
            File.Delete(temporary);
            // The runtime reports a file-size quota as a bad argument.
            throw error is ArgumentOutOfRangeException ? new IOException($"{path} is larger than the file system allows.") : error;
        }
    }

    /// <summary>Waits until no other process holds the folder, and holds it.</summary>
    public static FileStream Lock(string folder, CancellationToken cancellation)
    {
        for (; ; cancellation.ThrowIfCancellationRequested())
        {
            if (TryLock(folder) is { } held)
            {
                return held;
            }

            cancellation.WaitHandle.WaitOne(200);
        }
    }

    /// <summary>Holds a folder for this process until disposed or killed. Null if another process has it.</summary>
    public static FileStream? TryLock(string folder)
    {
        var path = Path.Combine(Directory.CreateDirectory(folder).FullName, ".lock");
        try
        {
            return new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.None);
        }
        catch (IOException) when (File.Exists(path))
        {
            return null;
        }
    }
}
