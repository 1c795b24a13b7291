using System.IO.Compression;
using System.Security.Cryptography;

namespace AssetPricing.Data.Tables;

/// <summary>The unpacked bytes of a file or of standard input, which can be read more than once.</summary>
internal sealed class Source : IDisposable
{
    private const int BufferBytes = 1 << 16;

    /// <summary>An .xlsx is itself an archive, and may come inside one.</summary>
    private const int MostNestedArchives = 2;

    /// <summary>The number of the record that ends an .xls workbook.</summary>
    private const byte EndRecord = 10;

    /// <summary>Exporters pad an .xls workbook with zeros up to a block of this size.</summary>
    private const int PaddingBytes = 4096;

    private Stream stream;

    private Source(string path, bool isHashed)
    {
        Name = NameOf(path);
        (var head, stream) = path == "-" ? StandardInput.Open() : ([], OpenShared(path));
        try
        {
            // Devices state a length of zero, and may never end.
            if (!stream.CanSeek || stream.Length == 0)
            {
                Spool(stream, Limits.FileBytes, $"It is longer than {Limits.Show(Limits.FileBytes)}.", head);
            }

            if (stream.Length > Limits.FileBytes)
            {
                throw TooLarge($"It is larger than {Limits.Show(Limits.FileBytes)}.");
            }

            Hash = isHashed ? Convert.ToHexStringLower(SHA256.HashData(new BufferedStream(Rewind(), BufferBytes))) : "";
            Unpack();
        }
        catch
        {
            stream.Dispose();
            throw;
        }
    }

    public string Name { get; }

    /// <summary>The SHA-256 of the bytes as given, if that was asked for.</summary>
    public string Hash { get; }

    public bool IsWorkbook { get; private set; }

    /// <summary>A text table may begin with the same letters, but has no bytes below a tab.</summary>
    public bool IsParquet => Signatures.IsParquet(Signature()) && Head(BufferBytes).Any(next => next < '\t');

    /// <summary>The most bytes that a file of this size may unpack to.</summary>
    public long Allowance { get; private set; }

    public long Length => stream.Length;

    /// <summary>What messages call a path.</summary>
    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>Reads a file, and turns whatever the system or a decoder throws into a message.</summary>
    public static T Read<T>(string path, Func<Source, T> read, bool isHashed = false)
    {
        try
        {
            using var source = new Source(path, isHashed);
            return read(source);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new PriceFileException(path, "There is no such file.", "Check the path.");
        }
        catch (Exception error) when (error is not (PriceFileException or OutOfMemoryException))
        {
            throw new PriceFileException(
                path,
                $"It could not be read: {error.Message}",
                "Check that it is complete and that you may read it, or save it again as CSV.",
                error
            );
        }
    }

    public Stream Rewind()
    {
        stream.Position = 0;
        return stream;
    }

    public byte[] Head(int count)
    {
        var head = new byte[Math.Min(count, stream.Length)];
        return head[..Rewind().ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    /// <summary>Whether a byte occurs more than so many times.</summary>
    public bool HasMoreThan(long most, char ascii)
    {
        var (buffer, found) = (new byte[BufferBytes], 0L);
        Rewind();
        for (int count; found <= most && (count = stream.Read(buffer)) > 0; )
        {
            found += buffer.AsSpan(0, count).Count((byte)ascii);
        }

        return found > most;
    }

    /// <summary>Replaces the bytes with those written, which may be made from the present ones.</summary>
    public void Replace(Action<Stream> write)
    {
        Stream copy = CreateTemporary();
        try
        {
            write(copy);
            (stream, copy) = (copy, stream);
        }
        finally
        {
            copy.Dispose();
        }
    }

    public PriceFileException UnpacksTooFar() => TooLarge(Excess(Allowance));

    public void Dispose() => stream.Dispose();

    private static FileStream OpenShared(string path) =>
        new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite, bufferSize: 0);

    private static FileStream CreateTemporary()
    {
        var path = Path.GetTempFileName();
        return new(path, FileMode.Open, FileAccess.ReadWrite, FileShare.None, bufferSize: 0, FileOptions.DeleteOnClose);
    }

    private static bool IsContent(ZipArchiveEntry entry) =>
        entry.Length > 0 && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);

    private byte[] Signature() => Head(Signatures.Length);

    /// <summary>The last bytes, followed by zeros if there are fewer.</summary>
    private byte[] Tail(int count)
    {
        var tail = new byte[count];
        stream.Position = Math.Max(0, stream.Length - count);
        stream.ReadAtLeast(tail, count, throwOnEndOfStream: false);
        return tail;
    }

    private void Unpack()
    {
        Allowance = Math.Clamp(stream.Length * Limits.PackingRatio, Limits.PackingGraceBytes, Limits.UnpackedBytes);
        if (Signatures.IsGzip(Signature()))
        {
            Gunzip();
        }

        for (var depth = 0; depth < MostNestedArchives && !IsWorkbook && Signatures.IsZip(Signature()); depth++)
        {
            Unzip();
        }

        var bare = Signatures.IsBareWorkbook(Signature());
        IsWorkbook |= bare || Signatures.IsCompoundFile(Signature());
        if (bare && Tail(PaddingBytes).AsSpan().TrimEnd((byte)0) is not [.., EndRecord])
        {
            throw new InvalidDataException("The workbook ends early.");
        }
    }

    private static string Excess(long allowed) =>
        $"It unpacks to more than {Limits.Show(allowed)}, the limit for a file of its size.";

    private void Gunzip()
    {
        var ending = Tail(sizeof(uint));
        Spool(new GZipStream(Rewind(), CompressionMode.Decompress), Allowance, Excess(Allowance));
        // The decoder ends quietly where a download was cut off. The last member's stated size gives that away.
        var stated = BitConverter.ToUInt32(ending);
        if (stated != (uint)stream.Length && (stated > stream.Length || Tail(1)[0] != '\n'))
        {
            throw new InvalidDataException("The archive ends early.");
        }
    }

    private void Unzip()
    {
        using var archive = new ZipArchive(Rewind(), ZipArchiveMode.Read, leaveOpen: true);
        IsWorkbook = archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.OrdinalIgnoreCase));
        var files = archive.Entries.Where(IsContent).ToList();
        var allowed = IsWorkbook ? Math.Min(Allowance, Limits.WorkbookBytes) : Allowance;
        if (files.Sum(entry => (double)entry.Length) > allowed)
        {
            throw TooLarge(Excess(allowed));
        }

        if (IsWorkbook)
        {
            return;
        }

        if (files.Count != 1)
        {
            var cause = $"It is an archive of {files.Count} files.";
            throw new PriceFileException(Name, cause, "Unpack it, or save the sheet as .xlsx or CSV.");
        }

        Spool(files[0].Open(), allowed, Excess(allowed));
    }

    /// <summary>Replaces the stream with a private temporary copy of the input, after any head that was read.</summary>
    private void Spool(Stream input, long limit, string excess, byte[]? head = null) =>
        Replace(copy =>
        {
            using var bytes = input;
            var buffer = new byte[BufferBytes];
            copy.Write(head);
            for (int count; (count = bytes.Read(buffer)) > 0; )
            {
                copy.Write(buffer, 0, count);
                if (copy.Position > limit)
                {
                    throw TooLarge(excess);
                }
            }
        });

    private PriceFileException TooLarge(string cause) =>
        new(Name, cause, "Check that it is a price file, or cut it down to the columns and dates you need.");
}
