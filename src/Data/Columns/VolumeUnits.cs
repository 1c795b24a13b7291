using AssetPricing.Data.Headings;

namespace AssetPricing.Data.Columns;

/// <summary>What all of one stock's rows show of the unit of its volume.</summary>
/// <param name="Ratios">Money over price times volume, in the order of the days.</param>
/// <param name="IsRound">Whether most counts end in a zero.</param>
/// <param name="HasPartsOfShares">Whether most have a fraction.</param>
/// <param name="HasPartsOfCents">Whether most amounts of money have more than two decimals.</param>
internal sealed record UnitEvidence(double[] Ratios, bool IsRound, bool HasPartsOfShares, bool HasPartsOfCents);

/// <summary>The shares in one unit of a stock's volume, and what a user should know of that.</summary>
internal sealed record VolumeUnit(double Shares, List<string> Notes)
{
    /// <summary>The money traded over the price times the shares. NaN if it is not steady.</summary>
    public double MoneyRatio { get; init; } = double.NaN;

    /// <summary>Whether that ratio is the price that was paid over the file's.</summary>
    public bool IsPaidPrice { get; init; }

    /// <summary>A disagreement with the money that the file cannot settle.</summary>
    public string? Doubt { get; init; }
}

/// <summary>
/// Decides how many shares one unit of volume is: by the user's word, the heading, the vendor, or the money traded.
/// The first rows choose the columns. Each stock's own rows then decide its unit.
/// </summary>
internal static class VolumeUnits
{
    /// <summary>Just under a six-for-five split. A smaller gap may be only dividends in an adjusted price.</summary>
    private const double LargestAgreement = 1.18;

    // Below this range, money is in thousands or prices in pence. Above it, no lot is that large.
    private const double SmallestUnitRatio = 0.02;
    private const double LargestUnitRatio = 2e4;

    // An adjusted price is within these factors of the one that was paid. Beyond them, a unit is the likelier cause.
    private const double SmallestAdjustment = 0.15;
    private const double LargestAdjustment = 30;

    /// <summary>A count of part of the trades is at least a third of the whole, and money is further off.</summary>
    private const double SmallestMoneyPerCount = 3;

    /// <summary>Prices may be adjusted, so money that is half of what a vendor's lots imply bears them out.</summary>
    private const double SmallestSupport = 0.5;

    private static string Flag => Phrases.Option("volume-unit");

    /// <summary>
    /// Where "Volume" is the money traded, as on many European and Brazilian sites, the column that counts the shares.
    /// </summary>
    public static Column? CountBehind(Header header, Column volume)
    {
        bool MayCount(Column column) =>
            column != volume && column.Role is null or Role.Volume or Role.Shares or Role.Money;
        bool Counts(Column column) =>
            MoneyRatio.Of(header, volume, column, column.Multiplier) switch
            {
                // At a price that stays near 100, money in ten thousands fits the exchanged headings too.
                { Power: >= 0 and <= 3 } ratio => column.Role != Role.Money
                    || MoneyRatio.Scatter(header, volume, column, ratio.Price)
                        < MoneyRatio.Scatter(header, column, volume, ratio.Price),
                // The money is in thousands or millions.
                { Power: -3 or -6 } => IsRawVolume(column) && IsRawVolume(volume),
                // Beside an adjusted price the factor is any number, so the heading has to vouch for the column.
                { } ratio => IsRawVolume(column) && IsRawVolume(volume) && MayBeUnit(ratio) && IsFarBelow(column),
                null => false,
            };

        bool IsFarBelow(Column column) =>
            header.Sample.Count(row => Count(row, volume) > SmallestMoneyPerCount * Count(row, column))
            > header.Sample.Count / 2;

        static double Count(string[] row, Column column) => column.NumberIn(row).Larger;

        return header.Columns.Take(MoneyRatio.MostColumns).Where(MayCount).FirstOrDefault(Counts);
    }

    /// <summary>The column under an unknown heading whose product with the price is the money traded.</summary>
    public static Column? CountBesideMoney(Header header) =>
        (
            from money in header.Columns.Take(MoneyRatio.MostColumns)
            where money.Role == Role.Money
            from count in header.Columns.Take(MoneyRatio.MostColumns)
            where count.Meaning is null || count.Meaning.Role == Role.Money && count != money
            where MoneyRatio.Of(header, money, count, unit: 1) is { Power: 0 or -2 or 2 or 3 }
            select count
        ).FirstOrDefault();

    /// <summary>
    /// The stock with the unit that the user or its headings give, and with the money that can correct that. Money is
    /// looked for only if the stock is alone, so that the table's other columns are all its own.
    /// </summary>
    public static StockColumns Settle(StockColumns stock, Header header, double? stated, bool alone)
    {
        if (stock.Volume is not { } volume || stated is not null)
        {
            return stock with { VolumeUnit = stated ?? 1 };
        }

        // Money follows the shares as they were traded.
        var traded = stock.VolumeIsAdjusted ? header.Columns.Find(IsRawVolume) ?? volume : volume;
        var ratio = alone ? BestRatio(header, stock, traded) : null;
        var named = alone
            ? header.Columns.Find(column => column.Role == Role.Money && !stock.All.Contains(column))
            : null;
        var price = ratio?.Price ?? MoneyRatio.Prices(header).FirstOrDefault() ?? stock.Price;
        stock = stock with
        {
            Money = (ratio?.Money ?? named) is { } money ? new MoneyColumns(money, price, traded) : null,
        };
        var name = alone ? $"Column {Phrases.Quote(volume.Name)}" : "Each volume column";
        var (unit, notes) = Decide(stock, name, ratio: null, evidence: null);
        return stock with
        {
            VolumeUnit = unit,
            Notes = stock.Money is null ? [.. stock.Notes, .. notes] : stock.Notes,
            MayBeInLots = ratio is { Power: 2 or 3 },
        };
    }

    /// <summary>The unit of one stock that has a column of money, and what a user should know of it.</summary>
    public static VolumeUnit Decide(StockColumns stock, UnitEvidence evidence)
    {
        var ratio = MoneyRatio.Over(stock.Money!.Money, stock.Money.Price, evidence.Ratios);
        return Decide(stock, $"Column {Phrases.Quote(stock.Volume!.Name)}", ratio, evidence);
    }

    private static VolumeUnit Decide(StockColumns stock, string name, MoneyRatio? ratio, UnitEvidence? evidence)
    {
        var volume = stock.Volume!;
        var (unit, note) = volume.Multiplier == 1 ? Inferred(volume, name, ratio, evidence) : (volume.Multiplier, null);
        if (note is null && stock.MoneyAsVolume is { } money)
        {
            note =
                $"Column {Phrases.Quote(money.Name)} is the money traded, so the volume was taken from "
                + $"{Phrases.Quote(volume.Name)}. {Phrases.Option("volume-column")} changes that.";
        }

        if (note is null && ratio is null && stock.MayBeInLots && unit == 1)
        {
            note =
                $"{name} was read as single shares, since no money shows its unit, "
                + $"but other stocks count lots. {Flag} changes that.";
        }

        var found = new VolumeUnit(unit, note is null ? [] : [note]);
        return ratio is null ? found : HeldToMoney(found, volume, ratio with { Value = ratio.Value / unit });
    }

    private static (double Unit, string? Note) Inferred(
        Column volume,
        string name,
        MoneyRatio? ratio,
        UnitEvidence? evidence
    )
    {
        if (volume.Meaning?.Vendor is { VolumeUnit: { } unit } vendor)
        {
            var fitsShares = ratio is not null && CountsSingleShares(ratio) && !IsTooFine(evidence!, ratio);
            if (unit == 1 || (fitsShares && vendor.UnitVaries))
            {
                return (1, null);
            }

            if (fitsShares)
            {
                var reading = $"{name} was read as single shares, which the money traded fits";
                return (1, $"{reading}, although {vendor.Name} counts {Describe(unit)}. {Flag} changes that.");
            }

            if (!vendor.UnitVaries || ratio?.Value > SmallestSupport * unit)
            {
                return (unit, Converted(name, unit, $"as {vendor.Name} writes it"));
            }

            var warning = $"{name} was read as single shares, but {vendor.Name} often counts {Describe(unit)}.";
            return (1, $"{warning} Give the shares in one unit with {Flag}.");
        }

        // A factor of 10 may be a split in an adjusted price. One of 1,000 may be prices in thousands, as in Vietnam,
        // and then the volume comes in round lots.
        if (ratio is { Power: 2 } || (ratio is { Power: 3 } && !evidence!.IsRound))
        {
            var lot = Math.Pow(10, ratio.Power!.Value);
            return (lot, Converted(name, lot, $"as the money in {Phrases.Quote(ratio.Money.Name)} shows"));
        }

        return (1, null);
    }

    /// <summary>Whether the money fits single shares, with or without the unit that a layout gives it.</summary>
    private static bool CountsSingleShares(MoneyRatio ratio) =>
        ratio.Power == 0 || (ratio with { Value = ratio.Value / ratio.Money.Multiplier }).Power == 0;

    /// <summary>
    /// Whether the digits rule out single units, which a price adjusted tenfold can imitate: there are no parts of a
    /// share, and none of a cent.
    /// </summary>
    private static bool IsTooFine(UnitEvidence evidence, MoneyRatio ratio) =>
        evidence.HasPartsOfShares || (ratio.Power != 0 && evidence.HasPartsOfCents);

    /// <summary>Where the money still disagrees, it tells the value traded, unless it may be in another unit.</summary>
    private static VolumeUnit HeldToMoney(VolumeUnit unit, Column volume, MoneyRatio ratio)
    {
        unit = unit with { MoneyRatio = ratio.Value };
        var agrees = ratio.Value is > 1 / LargestAgreement and < LargestAgreement || CountsSingleShares(ratio);
        if (agrees || !MayBeUnit(ratio))
        {
            return unit;
        }

        var factor = ratio.Power is { } power ? Math.Pow(10, power) : ratio.Value;
        var finding =
            $"The money in {Phrases.Quote(ratio.Money.Name)} is about {Rounded(factor)} times "
            + $"the price times the shares in {Phrases.Quote(volume.Name)}";
        var isInOwnCurrency =
            Headings.Units.CurrencyOfHeading(ratio.Money.Name) == Headings.Units.CurrencyOfHeading(ratio.Price.Name);
        var unitIsKnown = unit.Shares != 1 || volume.Meaning?.Vendor is { VolumeUnit: not null, UnitVaries: false };
        if (isInOwnCurrency && (unitIsKnown || factor is > SmallestAdjustment and < LargestAdjustment))
        {
            var note =
                $"{finding}, as when the price is adjusted and the volume is on another share basis. "
                + $"So the money gives the value traded. If the volume counts lots, give their size with {Flag}.";
            return unit with { Notes = [.. unit.Notes, note], IsPaidPrice = true };
        }

        var doubt =
            $"{finding}. If those are lots, give their size with {Flag}. "
            + "If the money or the price is in another unit or currency, give 1.";
        var isDoubt = isInOwnCurrency && ratio.Power != 3;
        return isDoubt ? unit with { Doubt = doubt } : unit with { Notes = [.. unit.Notes, doubt] };
    }

    private static MoneyRatio? BestRatio(Header header, StockColumns stock, Column traded)
    {
        bool MayBeMoney(Column column) =>
            !stock.All.Contains(column) && column.Role is null or Role.Other or Role.Money or Role.Volume;

        // Any column may follow the volume, so only one named like money counts without a power of ten.
        bool IsEvidence(MoneyRatio ratio) =>
            ratio.Power is not null || ratio.Money.Meaning is { Role: Role.Money } or { Key: "volume", Qualifier: "" };

        return header
            .Columns.Take(MoneyRatio.MostColumns)
            .Where(column => column != traded && MayBeMoney(column))
            .Select(money => MoneyRatio.Of(header, money, traded, unit: 1))
            .OfType<MoneyRatio>()
            .Where(IsEvidence)
            .MinBy(ratio => (!MayBeUnit(ratio), ratio.Rank));
    }

    private static bool IsRawVolume(Column column) =>
        column.Meaning is { Role: Role.Volume, Rank: > Meaning.AdjustedRank, Qualifier: "" };

    private static bool MayBeUnit(MoneyRatio ratio) => ratio.Value is > SmallestUnitRatio and < LargestUnitRatio;

    private static string Converted(string name, double unit, string reason) =>
        $"{name} counts {Describe(unit)}, {reason}, and was multiplied by {Phrases.Number(unit)}. "
        + $"{Flag} changes that.";

    private static string Describe(double unit) =>
        unit == 1e3 ? "thousands of shares" : $"lots of {Phrases.Number(unit)} shares";

    /// <summary>Two significant digits.</summary>
    private static string Rounded(double value)
    {
        var step = Math.Pow(10, Math.Floor(Math.Log10(value)) - 1);
        return Phrases.Number(Math.Round(Math.Round(value / step) * step, 6));
    }
}
