using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>Headings that may run over several rows, one of which may name a wide table's stocks.</summary>
/// <param name="names">The row that names the fields.</param>
/// <param name="above">The row above it, if that belongs to the headings.</param>
/// <param name="below">The rows of headings below it.</param>
internal sealed class HeadingRows(string[] names, string[]? above, List<string[]> below)
{
    public List<Column> Join()
    {
        var tickers = TickerRow();
        var columns = new List<Column>();
        var (stock, field) = ("", "");
        for (var i = 0; i < names.Length; i++)
        {
            // A merged cell names the stock or the field once, above its first column.
            var ticker = Header.Cell(tickers, i);
            if (ticker.Length > 0 && !IsTickerLabel(ticker))
            {
                stock = ticker;
            }

            field = names[i].Length > 0 || ticker.Length == 0 ? names[i] : field;
            var name = DateNameBelow(i) ?? (tickers is null ? WrappedName(i) : field);
            var meaning = Vocabulary.Recognise(name);
            // "Price" above "Ticker" labels yfinance's rows of headings.
            if (meaning?.Role == Role.Price && IsTickerLabel(ticker))
            {
                meaning = null;
            }

            var qualifier = meaning?.Qualifier ?? "";
            columns.Add(new Column(i, name, meaning, tickers is null ? qualifier : stock));
        }

        return columns;
    }

    private static bool IsTickerLabel(string cell) =>
        Vocabulary.Key(cell) is "ticker" or "tickers" or "symbol" or "symbols";

    private static bool MayNameStocks(string[] row) =>
        row.Skip(1).Any(cell => cell.Length > 0) && !row.Any(cell => Vocabulary.Key(cell) is "adj" or "adjusted");

    /// <summary>
    /// The row that is labelled as tickers or, where prices share a name, one that can tell them apart.
    /// </summary>
    private string[]? TickerRow()
    {
        List<string[]> others = above is null ? below : [.. below, above];
        if (others.Find(row => Vocabulary.RoleOf(row[0]) == Role.Ticker) is { } labelled)
        {
            return labelled;
        }

        var prices = names.Where(name => Vocabulary.RoleOf(name) == Role.Price).ToList();
        var isMerged =
            names.Zip(names.Skip(1)).Any(pair => prices.Contains(pair.First) && pair.Second.Length == 0)
            && below.Count > 0;
        return prices.Distinct().Count() < prices.Count || isMerged ? others.Find(MayNameStocks) : null;
    }

    private string? DateNameBelow(int column) =>
        below.Select(row => Header.Cell(row, column)).FirstOrDefault(cell => Vocabulary.RoleOf(cell) == Role.Date);

    /// <summary>A name with the cell above or below it, as "Adj" over "Close", if the two make a known name.</summary>
    private string WrappedName(int column)
    {
        var own = names[column];
        var withAbove = $"{Header.Cell(above, column)} {own}".Trim();
        var withBelow = $"{own} {Header.Cell(below.FirstOrDefault(), column).Trim('-')}".Trim();
        bool IsName(string joined) =>
            joined != own && Vocabulary.Recognise(joined) is { Qualifier: "" } or { Role: Role.Other or Role.Money };
        return Array.Find([withAbove, withBelow], IsName) ?? own;
    }
}
