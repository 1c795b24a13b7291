namespace AssetPricing.Data;

/// <summary>What a file lacks, where the folder around it may make up for that.</summary>
internal enum Lack
{
    None,
    Dates,
    Rows,
}

/// <summary>
/// A price file that cannot be read, or could be read in two ways. The message gives the cause and a remedy.
/// </summary>
public sealed class PriceFileException : Exception
{
    private readonly string finding;
    private string remedy;

    internal PriceFileException(string place, string cause, string remedy, Exception? inner = null)
        : base(null, inner)
    {
        finding = $"{place}: {cause}";
        this.remedy = remedy;
    }

    /// <inheritdoc/>
    public override string Message => $"{finding} {remedy}";

    internal Lack Lack { get; init; }

    internal PriceFileException With(string? hint)
    {
        remedy = $"{remedy} {hint}".TrimEnd();
        return this;
    }

    /// <summary>An option that was given is not advised again as if it were missing.</summary>
    internal void Heed(ReadOptions given)
    {
        foreach (var option in given.Flags.Select(Phrases.Option))
        {
            remedy = remedy.Replace(option, $"another value of {option}");
        }
    }
}
