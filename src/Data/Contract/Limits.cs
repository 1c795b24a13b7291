namespace AssetPricing.Data;

/// <summary>Bounds far above real use. Past them, a file is refused before it can exhaust the machine.</summary>
internal static class Limits
{
    public const long FileBytes = 8L << 30;
    public const long UnpackedBytes = 8L << 30;
    public const long WorkbookBytes = 1L << 30;

    /// <summary>Price tables pack about tenfold. Beyond the grace size, far more than that is no price table.</summary>
    public const int PackingRatio = 200;
    public const long PackingGraceBytes = 32L << 20;
    public const int LineLength = 4 << 20;

    /// <summary>No name, date or number is longer.</summary>
    public const int ShortCell = 200;
    public const int Stocks = 1_000_000;

    /// <summary>Most listed stocks turn over 0.2 to 10 times a year. Beyond these, a unit is probably wrong.</summary>
    public const double LeastYearlyTurnover = 0.03;
    public const double MostYearlyTurnover = 30;

    /// <summary>The header must come within this many rows.</summary>
    public const int HeadRows = 300;

    /// <summary>A row that is kept takes 48 bytes, and the rest of a run needs some room too.</summary>
    private const int BytesPerRow = 64;

    /// <summary>Parsed JSON takes up to so many times its size.</summary>
    private const int JsonSwelling = 8;

    /// <summary>The machine's memory, or less if the process is limited to less.</summary>
    public static long Memory { get; } = GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    public static int Rows { get; } = (int)Math.Min(100_000_000, Memory / BytesPerRow);

    /// <summary>JSON is held whole.</summary>
    public static long JsonBytes { get; } = Math.Min(1_000_000_000, Memory / JsonSwelling);

    public static string Show(long bytes) => bytes >= 1L << 30 ? $"{bytes >> 30} GB" : $"{bytes >> 20} MB";
}
