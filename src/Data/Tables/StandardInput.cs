namespace AssetPricing.Data.Tables;

/// <summary>Standard input, whose beginning can be looked at before it is read.</summary>
internal static class StandardInput
{
    private static readonly MemoryStream Seen = new();

    /// <summary>Its first bytes, which stay there to be read.</summary>
    public static byte[] Head(int count)
    {
        var more = new byte[Math.Max(0, count - Seen.Length)];
        using var input = Console.OpenStandardInput();
        Seen.Write(more, 0, input.ReadAtLeast(more, more.Length, throwOnEndOfStream: false));
        return Seen.GetBuffer()[..(int)Math.Min(count, Seen.Length)];
    }

    /// <summary>Hands over the bytes that were looked at. The stream has the rest.</summary>
    public static (byte[] Head, Stream Remainder) Open()
    {
        var head = Seen.ToArray();
        Seen.SetLength(0);
        return (head, Console.OpenStandardInput());
    }
}
