namespace AssetPricing.Data.Tests;

/// <summary>Folders as tools write them.</summary>
public sealed class FolderTests : IDisposable
{
    private readonly Folder folder = new();

    [Fact]
    public void Partitions_name_their_stocks_and_parts_make_one_table()
    {
        folder.Write("ticker=%5EN225/year=2021/part-00000-ab.c000.snappy.parquet", ParquetSample.Of(Year[..100]));
        folder.Write("ticker=%5EN225/year=2021/part-00001-ab.c000.snappy.parquet", ParquetSample.Of(Year[100..]));
        folder.Write("ticker=B/year=2021/data_0.csv", Clean(Walk(2, 50)));
        folder.Write("_SUCCESS", "");

        IsTheYear(Read("^N225"));
        IsTheYear(PriceFile.Read(Path.Combine(folder.Path, "ticker=%5EN225")));
    }

    [Theory]
    [InlineData("EQ{0:ddMMyy}.CSV")]
    [InlineData("prices_{0:yyyy-MM-dd}.csv")]
    [InlineData("{0:ddMMMyyyy}.csv")]
    [InlineData("date={0:yyyy-MM-dd}/part-0.csv")]
    public void A_file_for_each_day_takes_its_date_from_its_path_and_leaves_out_bonds(string name)
    {
        foreach (var bar in Year[..30])
        {
            var rows = Invariant($"A,EQ,{bar.Price},{bar.Volume}\nA,N2,1100.5,4\nB,BE,7.5,100\n");
            folder.Write(
                string.Format(System.Globalization.CultureInfo.InvariantCulture, name, bar.Date),
                $"SYMBOL,SERIES,CLOSE,VOLUME\n{rows}"
            );
        }

        Holds(Year[..30], Read("A"));
    }

    [Theory]
    [InlineData("B.csv", "")]
    [InlineData("B.csv", "Date,Close,Volume\n")]
    [InlineData("B.txt", "No data")]
    [InlineData("B.json", "[]")]
    public void An_empty_file_is_passed_over_with_a_warning(string name, string text)
    {
        folder.Write("A.csv", Clean());
        folder.Write(name, text);

        Holds(Year, Read(null));
        Warns(Read(null), "empty", name);
    }

    [Fact]
    public void A_conflict_between_files_names_both_and_an_option_that_was_given_is_not_advised_as_missing()
    {
        folder.Write("1.csv", Csv("Date,Close,Ticker", "{0:yyyy-MM-dd},{1},A", Year[..5]));
        folder.Write("2.csv", Csv("Date,Close,Ticker", "{0:yyyy-MM-dd},{1},A", Year[5..9]));
        folder.Write("3.csv", Csv("Date,Close,Ticker", "{0:yyyy-MM-dd},{3},A", Year[8..12]));

        Refuses(
            () => PriceFile.Read(folder.Path, new() { TickerColumn = "Ticker" }),
            "2.csv, line 5, and",
            "3.csv, line 2",
            "another value of --ticker-column"
        );
    }

    public void Dispose() => folder.Dispose();

    private MarketSeries Read(string? ticker) => PriceFile.Read(folder.Path, new() { Ticker = ticker });
}
