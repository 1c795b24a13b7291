using System.Runtime.CompilerServices;
using AssetPricing.Data.Cells;
using AssetPricing.Data.Columns;
using AssetPricing.Data.Rows;
using AssetPricing.Data.Tables;

namespace AssetPricing.Data.Readers;

/// <summary>Reads one stock's values from a row, in single shares and on the basis of its factors.</summary>
/// <remarks>It serves one pass over a table. The readers of numbers are held by their columns' indexes.</remarks>
internal sealed class ValueReader(Layout layout, NumberColumn?[] numbers, ReadOptions options, RowStore store)
{
    private readonly int from = options.From?.DayNumber ?? 0;
    private readonly int to = options.To?.DayNumber ?? int.MaxValue;

    /// <summary>What this pass over the table left out and noticed.</summary>
    public Ledger Ledger { get; } = new();

    /// <summary>The money that it has met.</summary>
    public StockUnits Units { get; } = new();

    /// <summary>What is kept of each stock beside its rows, if anything is.</summary>
    public DetailReader? Details { get; } = options.Stocks is { } request ? new(layout, request, store) : null;

    [MethodImpl(Hot.Inline)]
    public bool IsInWindow(int day) => day >= from && day <= to;

    /// <summary>Keeps or drops the values.</summary>
    [MethodImpl(Hot.Inline)]
    public void Take(Table table, StockColumns stock, int number, int day, int second)
    {
        var written = Cell(table, stock.Price);
        var quoted = written * stock.Price.Multiplier;
        var count = stock.Volume is null ? double.NaN : Cell(table, stock.Volume);
        var volume = count * stock.VolumeUnit;
        var shares = Value(table, stock.Shares, double.NaN);
        var priceFactor = Value(table, stock.PriceFactor, 1);
        var shareFactor = Value(table, stock.ShareFactor, 1);
        if (stock.QuoteUnit is not null && Cell(table, stock.QuoteUnit) is > 0 and var lot)
        {
            priceFactor *= lot;
        }

        quoted = stock.MinusIsFlag ? Math.Abs(quoted) : quoted;
        var price = priceFactor > 0 ? quoted / priceFactor : double.NaN;
        if (stock.Split is not null || stock.OtherClose is not null || stock.AppliedFactor is not null || price < 0)
        {
            NoteBasis(table, stock, number, day, price);
        }

        if (stock.Money is not null && Units.LogOf(number, stock, IsInWindow(day)) is { } log)
        {
            NoteMoney(table, stock, log, day, (written, count, price * volume));
        }

        if (!IsInWindow(day))
        {
            Ledger.Outside = Ledger.Outside.With(day);
        }
        else if (price > 0)
        {
            if (!(volume >= 0))
            {
                NoteLostVolume(table, stock, number, day, volume);
            }

            if (stock.MarketValue is not null)
            {
                shares = CheckedCount(table, stock, Units.LogOf(number, stock, isInWindow: true)!, quoted, shares);
            }

            if (stock.CloseOfCounts is not null)
            {
                shares *= Unused(table, stock, stock.CloseOfCounts) / price;
            }

            var volumeFactor = stock.VolumeIsAdjusted ? 1 : shareFactor;
            volume = volume >= 0 && volumeFactor > 0 ? volume * volumeFactor : double.NaN;
            var row = new Row(number, day, second, store.LinesBefore + table.Line, price, volume, shares * shareFactor);
            store.Add(stock.RawClose is null ? row : WithPaidMultiple(row, table, stock, volumeFactor));
            Details?.Take(table, stock, row, written, Mark(stock));
            if (stock.Currency is not null)
            {
                NoteCurrency(table, stock.Currency, number, day);
            }
        }
        else
        {
            Ledger.Drop(Fault(price), day, Phrases.Iso);
            var unpriced = new Row(number, day, second, table.Line, double.NaN, double.NaN, double.NaN);
            Details?.TakeSpread(table, stock, unpriced, written, Mark(stock));
        }
    }

    private static string Fault(double price) =>
        price switch
        {
            0 => "with a price of 0",
            < 0 => "with a negative price",
            _ => "with no price",
        };

    [MethodImpl(Hot.Path)]
    private Row WithPaidMultiple(Row row, Table table, StockColumns stock, double volumeFactor)
    {
        var close = Unused(table, stock, stock.RawClose!) * stock.RawClose!.Multiplier;
        var sharesForOne = stock.RawVolume is { } raw
            ? Cell(table, stock.Volume!) / Unused(table, stock, raw)
            : volumeFactor;
        var multiple = (float)((stock.MinusIsFlag ? Math.Abs(close) : close) / (sharesForOne * row.Price));
        return multiple > 0 && float.IsFinite(multiple) ? row with { PaidMultiple = multiple } : row;
    }

    [MethodImpl(Hot.Path)]
    private void NoteMoney(
        Table table,
        StockColumns stock,
        MoneyLog log,
        int day,
        (double Price, double Count, double Value) used
    )
    {
        var columns = stock.Money!;
        var count = columns.Volume.Index == stock.Volume!.Index ? used.Count : Unused(table, stock, columns.Volume);
        var price = columns.Price.Index == stock.Price.Index ? used.Price : Unused(table, stock, columns.Price);
        var money = Unused(table, stock, columns.Money);
        var atQuoted = columns.Scale * money / (Math.Abs(price) * count);
        log.Add(new MoneyDay(day, (float)atQuoted, (float)(money / used.Value)), count, money);
    }

    /// <summary>Notes how the market value fits the share count. Where there is none, it gives the count.</summary>
    [MethodImpl(Hot.Path)]
    private double CheckedCount(Table table, StockColumns stock, MoneyLog log, double quoted, double shares)
    {
        var close = stock.RawClose is { } raw ? Unused(table, stock, raw) : quoted;
        var implied = stock.ValueScale * Unused(table, stock, stock.MarketValue!) / close;
        if (implied / shares is > 0 and < double.PositiveInfinity)
        {
            log.ValueRatios.Add(implied / shares);
        }

        return stock.Shares is null ? implied : shares;
    }

    /// <summary>A vendor that flags prices with a minus sign writes a negative code for a missing volume too.</summary>
    private void NoteLostVolume(Table table, StockColumns stock, int number, int day, double volume)
    {
        if (volume < 0 && !stock.MinusIsFlag)
        {
            Ledger.NegativeVolumes.Add((number, day));
        }
        else if (stock.RawVolume is { } raw && Unused(table, stock, raw) >= 0)
        {
            Ledger.AdjustedVolumeGaps++;
        }
    }

    /// <summary>Notes what bears on the basis of other rows, whether or not this one is kept.</summary>
    [MethodImpl(Hot.Path)]
    private void NoteBasis(Table table, StockColumns stock, int number, int day, double price)
    {
        if (price < 0)
        {
            Ledger.Negative = Ledger.Negative.With(day);
        }

        if (stock.Split is { } column)
        {
            var vendor = column.Meaning!.Vendor;
            var factor = vendor?.NewSharesForOne(Cell(table, column))
                ?? SplitTerms.Of(table[column.Index], Mark(stock));
            var ofShares = stock.ShareSplit is null
                ? double.NaN
                : stock.ShareSplit.Meaning!.Vendor!.NewSharesForOne(Cell(table, stock.ShareSplit));
            if (factor is > 0 and not double.PositiveInfinity && (factor != 1 || ofShares is > 0 and not 1))
            {
                var split = new Split(factor, !stock.PriceIsAdjusted, !stock.VolumeIsAdjusted, vendor is not null);
                Ledger.Splits.Stated.Add(number, day, split with { ShareFactor = ofShares > 0 ? ofShares : null });
            }
        }

        if (stock.AppliedFactor is { } applied)
        {
            Ledger.Splits.AddApplied(number, day, Cell(table, applied));
        }

        if (stock.OtherClose is not null && price > 0 && Unused(table, stock, stock.OtherClose) is > 0 and var other)
        {
            var (raw, adjusted) = stock.PriceIsAdjusted ? (other, price) : (price, other);
            Ledger.SplitSigns.Watch(number, day, raw, adjusted);
        }
    }

    [MethodImpl(Hot.Path)]
    private void NoteCurrency(Table table, Column column, int number, int day)
    {
        var currency = column.Currency.Length > 0 ? column.Currency : Headings.Units.CurrencyIn(table[column.Index]);
        Ledger.Currencies.Add(currency, store.Stocks[number].Name, day);
    }

    /// <summary>The value of a column that only checks the others, so that a fault in it is no error.</summary>
    [MethodImpl(Hot.Path)]
    private double Unused(Table table, StockColumns stock, Column column) =>
        NumberText.Of(table[column.Index]).With(Mark(stock));

    [MethodImpl(Hot.Inline)]
    private char Mark(StockColumns stock) => numbers[stock.Price.Index]!.Proven ?? '.';

    [MethodImpl(Hot.Inline)]
    private double Value(Table table, Column? column, double otherwise) =>
        column is null ? otherwise : Cell(table, column) * column.Multiplier;

    [MethodImpl(Hot.Path)]
    private double Cell(Table table, Column column) => numbers[column.Index]!.Read(table[column.Index], table.Line);
}
