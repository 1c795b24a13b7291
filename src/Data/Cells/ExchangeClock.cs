using System.Globalization;
using NodaTime;

namespace AssetPricing.Data.Cells;

/// <summary>
/// The clock of a time zone that a file states. The zones are Noda Time's, since Windows knows none by its IANA name
/// under invariant globalization, and a container may have none at all.
/// </summary>
internal sealed class ExchangeClock
{
    private readonly DateTimeZone? zone;

    /// <param name="name">As Asia/Tokyo, or an offset as +09:00 or in seconds.</param>
    public ExchangeClock(string name)
    {
        Name = name;
        var offset = name.Replace("UTC", "").Replace("GMT", "").TrimStart('+');
        var seconds =
            offset.Contains(':') && TimeSpan.TryParse(offset, CultureInfo.InvariantCulture, out var span)
                ? span.TotalSeconds
            : int.TryParse(name, CultureInfo.InvariantCulture, out var count) ? count
            : double.NaN;
        zone =
            Math.Abs(seconds) <= Offset.MaxValue.Seconds
                ? DateTimeZone.ForOffset(Offset.FromSeconds((int)seconds))
                : DateTimeZoneProviders.Tzdb.GetZoneOrNull(name);
    }

    public string Name { get; }

    public bool IsKnown => zone is not null;

    /// <summary>The seconds by which the clock is ahead at a time in UTC.</summary>
    public int SecondsAhead(int day, int second) =>
        zone?.GetUtcOffset(
            Instant.FromUnixTimeSeconds(((long)(day - DateText.UnixEpoch) * ClockTime.SecondsPerDay) + second)
        ).Seconds
        ?? 0;
}
