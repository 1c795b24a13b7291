using System.Runtime.InteropServices;
using static AssetPricing.Data.Rows.Findings;

namespace AssetPricing.Data.Rows;

/// <summary>
/// Takes the clear faults out of one stock's daily rows: spikes, changes of unit, splits and padding.
/// </summary>
internal sealed class PriceMending(List<Row> rows, Findings findings, Ledger ledger)
{
    /// <summary>A spike returns to within this share of its size.</summary>
    private const double SpikeReturn = 0.25;

    /// <summary>On the day of a split, the market itself moves by up to so many usual moves.</summary>
    private const double UsualMovesOnSplit = 3;

    // Whatever the usual move, that is allowed at least the first of these and at most the second.
    private const double LeastMoveOnSplit = 0.03;
    private const double MostMoveOnSplit = 0.08;

    /// <summary>On the day of a change of unit, the market itself moves by less than this factor.</summary>
    private const double MoveOnUnitChange = 1.4;

    /// <summary>Pence to a pound, and fils to a dinar.</summary>
    private static readonly double[] UnitFactors = [100, 0.01, 1000, 0.001];

    private static readonly string Keep = $"{Phrases.Option("jumps")} keep turns that off.";

    /// <summary>Whether every row must stay, as in a panel, whose average stock needs each of its days.</summary>
    public bool KeepsDays { get; init; }

    /// <summary>Whether a stated market value shows that each share count is on the basis of its own row.</summary>
    public bool CountsFitPrices { get; init; }

    /// <summary>The days on which the prices as written do not follow on from the day before.</summary>
    public List<int> Breaks { get; } = [];

    private Span<Row> Rows => CollectionsMarshal.AsSpan(rows);

    public void Apply()
    {
        // The size of each row's unit, in that of the first.
        List<(int Start, double Unit)> units = [(0, 1)];
        for (var at = Neighbours.NextJump(Rows, 1); at > 0; at = Neighbours.NextJump(Rows, at + 1))
        {
            var fall = rows[at - 1].Price / rows[at].Price;
            if (IsSpike(at))
            {
                RemoveSpike(at--);
            }
            else if (UnitChange(at, fall) is { } factor)
            {
                findings.Note(
                    $"Prices switch by a factor of 100 or 1,000, as between pence and pounds, on {Places}. "
                        + $"All were put in the unit of most rows. {Keep}",
                    [rows[at].Day]
                );
                Breaks.Add(rows[at].Day);
                rows.Scale(..at, price: 1 / factor);
                units.Add((at, units[^1].Unit * factor));
            }
            else if (SplitTerms(at, fall) is { } terms)
            {
                findings.Note(
                    $"The price shows an unadjusted split on {Places}. "
                        + $"Earlier prices and volumes were put on the later basis. {Keep}",
                    [rows[at].Day]
                );
                Breaks.Add(rows[at].Day);
                var countFollows = CountsFitPrices || SplitSigns.Shows(rows[at].Shares / rows[at - 1].Shares, terms);
                rows.Scale(..at, price: 1 / terms, volume: terms, shares: countFollows ? terms : 1);
            }
        }

        if (units.Count > 1)
        {
            rows.Scale(.., price: units[^1].Unit / CommonestUnit(units));
        }

        RemovePadding();
    }

    /// <summary>A share count that takes a split's step alone was not adjusted, although the price was.</summary>
    public void MendCounts()
    {
        foreach (var at in SplitSigns.Recounts(Rows))
        {
            var step = rows[at].Shares / rows[at - 1].Shares;
            var priceFollows = SplitSigns.Shows(rows[at - 1].Price / rows[at].Price, step);
            findings.Note(
                priceFollows
                    ? $"The price and the share count show an unadjusted split on {Places}. "
                        + $"Earlier rows were put on the later basis. {Keep}"
                    : $"The share count jumps like a split on {Places}, and the price does not. "
                        + $"Earlier counts were put on the later basis. {Keep}",
                [rows[at].Day]
            );
            Breaks.AddRange(priceFollows ? [rows[at].Day] : []);
            rows.Scale(..at, price: priceFollows ? 1 / step : 1, volume: priceFollows ? step : 1, shares: step);
        }
    }

    private double CommonestUnit(List<(int Start, double Unit)> units) =>
        units
            .Zip(units.Skip(1).Select(next => next.Start).Append(rows.Count), (own, end) => (own.Unit, end - own.Start))
            .GroupBy(stretch => Math.Round(Math.Log10(stretch.Unit)))
            .MaxBy(same => same.Sum(stretch => stretch.Item2))!
            .First()
            .Unit;

    /// <summary>Whether the price returns at once, and no surge in the shares traded shows that it was paid.</summary>
    private bool IsSpike(int at)
    {
        if (at + 1 == rows.Count)
        {
            return false;
        }

        var (away, back) = (Neighbours.Move(Rows, at), Neighbours.Move(Rows, at + 1));
        return Math.Abs(away + back) < SpikeReturn * Math.Abs(away)
            && Neighbours.IsOutOfCharacter(Rows, at)
            && !Neighbours.Surges(Rows, at, sharesForOne: 1);
    }

    private void RemoveSpike(int at)
    {
        Breaks.AddRange([rows[at].Day, rows[at + 1].Day]);
        if (KeepsDays)
        {
            findings.Note(
                $"The price spikes and returns at once on {Places}, so the mean of its neighbours was taken. {Keep}",
                [rows[at].Day]
            );
            rows[at] = rows[at] with { Price = Math.Sqrt(rows[at - 1].Price * rows[at + 1].Price) };
        }
        else
        {
            ledger.Drop("with a spike that returns at once (--jumps keep leaves it)", rows[at].Day, Phrases.Iso);
            rows.RemoveAt(at);
        }
    }

    /// <summary>The factor of a change of unit. A split of that size would move the volume or the count too.</summary>
    private double? UnitChange(int at, double fall)
    {
        var factor = Array.Find(UnitFactors, unit => SplitSigns.Size(fall / unit) < MoveOnUnitChange);
        var isSplit =
            SplitSigns.Shows(Neighbours.VolumeStep(Rows, at), factor)
            || SplitSigns.Shows(rows[at].Shares / rows[at - 1].Shares, factor);
        return factor > 0 && !isSplit ? factor : null;
    }

    /// <summary>New shares for one old, where the share count or usual terms explain the whole jump.</summary>
    private double? SplitTerms(int at, double fall)
    {
        var recount = rows[at].Shares / rows[at - 1].Shares;
        if (SplitSigns.Shows(fall, recount))
        {
            return SplitSigns.Terms(recount, SplitSigns.CountTolerance) ?? recount;
        }

        var move = Math.Clamp(UsualMovesOnSplit * Neighbours.UsualMove(Rows, at), LeastMoveOnSplit, MostMoveOnSplit);
        return Neighbours.IsSuspect(Rows, at) ? SplitSigns.Terms(fall, move) : null;
    }

    private void RemovePadding()
    {
        if (Padding.LastRowBefore(rows) is not { } last)
        {
            return;
        }

        findings.Note(
            $"The price stands still with no new trades after {Places}, as when a vendor pads a delisted stock. "
                + (KeepsDays ? "Those rows count as days without trades." : "It was read as if --to ended it there.")
                + $" {Keep}",
            [rows[last].Day]
        );
        rows.Scale((last + 1).., volume: 0);
        while (!KeepsDays && rows.Count > last + 1)
        {
            ledger.Drop("of padding", rows[last + 1].Day, Phrases.Iso);
            rows.RemoveAt(last + 1);
        }
    }
}
