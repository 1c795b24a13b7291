using System.Runtime.CompilerServices;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Headings;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>Names the security of a row, and tells whether it is the one asked for.</summary>
internal sealed class StockNames(Layout layout, string? ticker)
{
    private const StringComparison AnyCase = StringComparison.OrdinalIgnoreCase;

    private static readonly string[] Prefixes = [.. Vendors.All.SelectMany(vendor => vendor.TickerPrefixes)];

    /// <summary>pandas writes a numeric code as 10001.0.</summary>
    private static readonly string[] Suffixes = [".0", .. Vendors.All.SelectMany(vendor => vendor.TickerSuffixes)];

    private readonly bool isCode = ticker is not null && ticker.All(char.IsAsciiDigit);
    private char[] joined = [];

    /// <summary>Whether a name is a ticker, with or without what a vendor adds to it.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool Matches(ReadOnlySpan<char> name, string? ticker) =>
        ticker is not null
        && (name.Equals(ticker, AnyCase) || (name.Length > ticker.Length && IsAffixed(name, ticker)));

    /// <summary>A name without a vendor's suffix.</summary>
    public static string Bare(string name) =>
        name[..^Suffixes.Where(suffix => name.EndsWith(suffix, AnyCase)).Append("").Max(suffix => suffix.Length)];

    /// <summary>The security of a long table's row. It is valid until the next call.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<char> Of(Table table)
    {
        var name = Cell(table, layout.Ticker!);
        return layout.Issue is null || name.IsEmpty ? name : Join(name, table[layout.Issue.Index]);
    }

    /// <summary>Whether the security, its company or any other identifier on the row is the one asked for.</summary>
    [MethodImpl(Hot.Path)]
    public bool IsWanted(Table table, ReadOnlySpan<char> name)
    {
        if (IsWanted(name) || (layout.Issue is not null && IsWanted(Cell(table, layout.Ticker!))))
        {
            return true;
        }

        foreach (var alias in layout.Aliases)
        {
            if (Matches(Cell(table, alias), ticker))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A spreadsheet takes the zeros off the front of a code.</summary>
    [MethodImpl(Hot.Path)]
    public bool IsWanted(ReadOnlySpan<char> name) =>
        ticker is null
        || Matches(name, ticker)
        || (isCode && name.TrimStart('0').SequenceEqual(ticker.AsSpan().TrimStart('0')));

    [MethodImpl(Hot.Inline)]
    private static ReadOnlySpan<char> Cell(Table table, Column column) =>
        table[column.Index] is var cell && cell is ['\'', .. var bare] ? bare : cell;

    private static bool IsAffixed(ReadOnlySpan<char> name, string ticker) =>
        (name.StartsWith(ticker, AnyCase) && Letters.IsAmong(name[ticker.Length..], Suffixes))
        || (name.EndsWith(ticker, AnyCase) && Letters.IsAmong(name[..^ticker.Length], Prefixes));

    [MethodImpl(Hot.Path)]
    private ReadOnlySpan<char> Join(ReadOnlySpan<char> company, ReadOnlySpan<char> issue)
    {
        var length = company.Length + 1 + issue.Length;
        if (joined.Length < length)
        {
            joined = new char[length];
        }

        company.CopyTo(joined);
        joined[company.Length] = Stock.IssueMark;
        issue.CopyTo(joined.AsSpan(company.Length + 1));
        return joined.AsSpan(0, length);
    }
}
