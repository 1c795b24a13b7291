using System.Runtime.InteropServices;
using System.Security.Cryptography;

namespace AssetPricing.Pipeline.Storage;

/// <summary>Writing that an interruption, a full disk or a second process cannot leave half done.</summary>
internal static class Disk
{
    public const string TemporaryEnding = ".partial";
    private const int FileTooLarge = 27;
    private const PosixSignal FileSizeSignal = (PosixSignal)25;

    /// <summary>
    /// Never disposed: the signal is handled on another thread, which may get to it only as the program ends.
    /// </summary>
    private static PosixSignalRegistration? sizeLimit;

    /// <summary>
    /// Whether a write failed for want of room: EFBIG, ENOSPC, EDQUOT on Linux and macOS, or Windows' full disk.
    /// </summary>
    public static bool IsFull(Exception error) =>
        error is IOException { HResult: FileTooLarge or 28 or 122 or 69 or unchecked((int)0x80070070) };

    /// <summary>Whether the file system would not do something, for whatever reason.</summary>
    public static bool IsRefusal(Exception error) => error is IOException or UnauthorizedAccessException;

    /// <summary>Clears away what is no longer needed, as far as the file system lets it.</summary>
    public static void Tidy(Action remove)
    {
        try
        {
            remove();
        }
        catch (Exception error) when (IsRefusal(error))
        {
            // What stays behind does no harm, and must not make finished work look failed.
        }
    }

    /// <summary>
    /// From now on, a write past <c>ulimit -f</c> fails like any other, where it would kill the process.
    /// </summary>
    public static void SurviveSizeLimit() =>
        sizeLimit ??= OperatingSystem.IsWindows()
            ? null
            : PosixSignalRegistration.Create(FileSizeSignal, signal => signal.Cancel = true);

    public static void Write(string path, byte[] bytes, bool durable = false) =>
        Write(path, stream => stream.Write(bytes), durable);

    /// <summary>The file appears whole or not at all. A durable one has reached the disk before it appears.</summary>
    public static void Write(string path, Action<Stream> write, bool durable) =>
        File.Move(Stage(path, write, durable), path, overwrite: true);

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
            throw error is ArgumentOutOfRangeException
                ? new IOException($"{path} is larger than the file system allows.", FileTooLarge)
                : error;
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
        catch (IOException error) when (IsHeld(error))
        {
            return null;
        }
    }

    /// <summary>The error for a folder that another process holds.</summary>
    public static InputError Busy(string folder, string remedy = "Wait for it, or choose another --out.") =>
        new(folder, "Another process is running in it.", remedy);

    /// <summary>At most so many bytes from the start of a file or a pipe.</summary>
    public static byte[] Head(string path, int most)
    {
        using var reader = new BinaryReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        return reader.ReadBytes(reader.BaseStream.CanSeek ? (int)Math.Min(reader.BaseStream.Length, most) : most);
    }

    public static byte[] Sha256(string path)
    {
        using var stream = File.OpenRead(path);
        return SHA256.HashData(stream);
    }

    /// <summary>EWOULDBLOCK on Linux and on macOS, or Windows' violations of sharing and of a lock.</summary>
    private static bool IsHeld(IOException error) =>
        error.HResult is 11 or 35 or unchecked((int)0x80070020) or unchecked((int)0x80070021);
}
