using AssetPricing.Data.Readers;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data;

/// <summary>Reads price files as vendors and spreadsheets save them.</summary>
public static class PriceFile
{
    /// <summary>Reads a file, a folder of single-stock files, or standard input for <c>-</c>.</summary>
    /// <returns>The stock, or the paper's average stock if there are several with share counts.</returns>
    /// <exception cref="PriceFileException">The input is unreadable or ambiguous.</exception>
    public static MarketSeries Read(string path, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(path);
        return new MarketSeries(ReadAll(path, options ?? new ReadOptions()));
    }

    /// <summary>The same, with whatever the options ask of each stock.</summary>
    internal static Reading ReadAll(string path, ReadOptions options)
    {
        if (options.From > options.To)
        {
            throw new PriceFileException(
                path,
                $"The window starts on {options.From:O}, after its end on {options.To:O}.",
                "Swap --from and --to."
            );
        }

        CheckVolumeUnit(options);
        try
        {
            var reader = new SeriesReader(Source.NameOf(path), options);
            if (Directory.Exists(path))
            {
                PriceFolder.FilesToRead(path, options).ForEach(reader.AddFromFolder);
            }
            else
            {
                reader.Add(new FolderFile(path, "", []));
            }

            return reader.Finish();
        }
        catch (PriceFileException failure)
        {
            failure.Heed(options);
            throw;
        }
    }

    /// <summary>The price files in a folder and in its partitions, in a fixed order.</summary>
    internal static IEnumerable<string> FilesIn(string folder) => PriceFolder.Files(folder);

    /// <summary>Whether a folder's files are no parts of one table.</summary>
    internal static bool HasFileForEachStock(string folder) => PriceFolder.HasFileForEachStock(folder);

    /// <summary>A series from rows that came from somewhere else, with the same checks as a file's.</summary>
    internal static Reading FromRows(
        string place,
        IEnumerable<(DateOnly Date, double Price, double? Volume)> given,
        ReadOptions options
    )
    {
        CheckVolumeUnit(options);
        var ledger = new Ledger();
        var rows = new List<Row>();
        var line = 0;
        foreach (var (date, price, volume) in given.Take(Limits.Rows))
        {
            line++;
            if (date < options.From || date > options.To)
            {
                continue;
            }

            if (price > 0)
            {
                var traded = volume >= 0 ? volume.Value * (options.VolumeUnit ?? 1) : double.NaN;
                rows.Add(new Row(Stock: 0, date.DayNumber, Second: 0, line, price, traded, Shares: double.NaN));
            }
            else
            {
                ledger.Drop("with no positive price", date.DayNumber, Phrases.Iso);
            }
        }

        new DailyRows(ledger, number => (place, number)).Collapse(rows, "");
        if (rows.Count == 0)
        {
            return new Reading(place, rows, ledger, []);
        }

        var finisher = new StockFinisher(ledger, new StockUnits(), options, isPanel: false);
        var mended = finisher.Mend("", rows, applyCounts: () => false);
        var panel = StockPanel.Of(rows, options);
        finisher.Check(panel.Used(rows), mended);
        ledger.Paid.Add(rows);
        panel.Stocks.Add(new StockPast("", rows, new StockDetails(), mended.Breaks).During(panel.BaseYear, panel));
        return new Reading(place, rows, ledger, finisher.Findings.Warnings)
        {
            Panel = panel,
            Unsettled = finisher.Findings.Unsettled,
            DaysPerRow = panel.DaysPerRow,
        };
    }

    private static void CheckVolumeUnit(ReadOptions options)
    {
        if (options.VolumeUnit is { } unit && !(unit > 0 && double.IsFinite(unit)))
        {
            throw new PriceFileException(
                Phrases.Option("volume-unit"),
                $"{Phrases.Number(unit)} is no positive number of shares.",
                "Give the shares in one unit of the volume column, such as 100 or 1000."
            );
        }
    }
}
