using System.Runtime.CompilerServices;

namespace AssetPricing.Data.Rows;

/// <summary>One row's money traded over its price times its volume as written.</summary>
/// <param name="Day">The row's.</param>
/// <param name="AtQuoted">With the price that the money follows.</param>
/// <param name="AtUsed">With the price and the volume that are used.</param>
internal readonly record struct MoneyDay(int Day, float AtQuoted, float AtUsed);

/// <summary>What one stock's money traded has shown.</summary>
/// <param name="Doubt">A disagreement with its price and volume that the file cannot settle.</param>
/// <param name="ChecksVolume">Whether most of its rows state the money.</param>
internal sealed record MoneyFindings(string? Doubt, bool ChecksVolume);

/// <summary>A day on which <see cref="MoneyDay.AtUsed"/> moves from one level to another.</summary>
internal readonly record struct MoneyStep(int Day, double Before, double After);

/// <summary>What the money traded shows of one stock's volume, over all its rows.</summary>
internal sealed class MoneyLog
{
    /// <summary>The day's mean price is seldom this far from its close.</summary>
    private const double Noise = 1.08;

    /// <summary>A level holds for a week. A wild day or two makes none.</summary>
    private const int FewestRows = 5;

    /// <summary>Just under six for five, and over twice the noise.</summary>
    private const double SmallestStep = 1.18;

    /// <summary>A week's mean prices are on average this near their closes.</summary>
    private const double TermsTolerance = 0.02;

    /// <summary>No day's mean price is this far from its close, and few splits are as large.</summary>
    private const double SmallestUnit = 30;

    /// <summary>A difference this small is left by arithmetic, and is no digit that a vendor wrote.</summary>
    private const double FloatingError = 1e-4;

    private int round;
    private int partsOfShares;
    private int partsOfCents;

    public List<MoneyDay> Days { get; } = [];

    /// <summary>Each row's market value over its price times its share count.</summary>
    public List<double> ValueRatios { get; } = [];

    /// <summary>Whether most counts end in a zero, as one in ten does by chance.</summary>
    public bool IsRound => round > Days.Count / 2;

    public bool HasPartsOfShares => partsOfShares > Days.Count / 2;

    public bool HasPartsOfCents => partsOfCents > Days.Count / 2;

    [MethodImpl(Hot.Path)]
    public void Add(MoneyDay day, double count, double money)
    {
        if (day.AtQuoted is > 0 and < float.PositiveInfinity)
        {
            Days.Add(day);
            round += double.IsInteger(count / 10) ? 1 : 0;
            partsOfShares += Math.Abs(count - Math.Round(count)) > FloatingError ? 1 : 0;
            partsOfCents += Math.Abs(money - Math.Round(money, 2)) > FloatingError ? 1 : 0;
        }
    }

    /// <summary>Most files have the days in order already, or in reverse.</summary>
    [MethodImpl(Hot.Path)]
    public void Sort()
    {
        if (Days.Count > 0 && Days[0].Day > Days[^1].Day)
        {
            Days.Reverse();
        }

        for (var i = 1; i < Days.Count; i++)
        {
            if (Days[i].Day < Days[i - 1].Day)
            {
                Days.Sort((one, other) => one.Day - other.Day);
                return;
            }
        }
    }

    /// <summary>Each day's <see cref="MoneyDay.AtQuoted"/>.</summary>
    [MethodImpl(Hot.Path)]
    public double[] Ratios()
    {
        var ratios = new double[Days.Count];
        for (var i = 0; i < ratios.Length; i++)
        {
            ratios[i] = Days[i].AtQuoted;
        }

        return ratios;
    }

    public void Absorb(MoneyLog other)
    {
        Days.AddRange(other.Days);
        ValueRatios.AddRange(other.ValueRatios);
        round += other.round;
        partsOfShares += other.partsOfShares;
        partsOfCents += other.partsOfCents;
    }

    /// <summary>
    /// The days on which the ratio steps to another level. There the price or the volume changes its basis.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public List<MoneyStep> Steps()
    {
        List<MoneyStep> steps = [];
        var (sum, rows, since, held) = (0.0, 0, 0, 0.0);
        foreach (var (day, _, ratio) in Days)
        {
            if (rows == 0 || !(SplitSigns.Size(ratio * rows / sum) <= Noise))
            {
                (sum, rows, since) = (0, 0, day);
            }

            sum += ratio;
            if (++rows == FewestRows && held > 0 && SplitSigns.Size(sum / rows / held) > SmallestStep)
            {
                var step = sum / rows / held;
                steps.Add(new MoneyStep(since, held, held * (SplitSigns.Terms(step, TermsTolerance) ?? step)));
            }

            held = rows >= FewestRows ? sum / rows : held;
        }

        return steps;
    }

    /// <summary>The days on which the volume or the money is in another unit than on most, with its size.</summary>
    [MethodImpl(Hot.Path)]
    public IEnumerable<(int Day, double Factor)> InOtherUnit()
    {
        var (least, most) = (float.MaxValue, 0f);
        foreach (var (_, ratio, _) in Days)
        {
            (least, most) = (ratio < least ? ratio : least, ratio > most ? ratio : most);
        }

        if (most <= SmallestUnit * least)
        {
            return [];
        }

        var usual = Ratios().Order().ElementAt(Days.Count / 2);
        return Days.Where(day => SplitSigns.Size(day.AtQuoted / usual) > SmallestUnit)
            .Select(day => (day.Day, day.AtQuoted / usual))
            .DistinctBy(day => day.Day);
    }
}
