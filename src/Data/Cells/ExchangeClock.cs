using System.Globalization;
using NodaTime;
using NodaTime.Text;

namespace AssetPricing.Data.Cells;

/// <summary>
/// The clock of a time zone that a file states. The zones are Noda Time's, since Windows knows none by its IANA name
/// under invariant globalization, and a container may have none at all.
/// </summary>
internal sealed class ExchangeClock
{
    /// <summary>Yahoo's −3600 is seconds, and no hour fits it.</summary>
    private static readonly string[] Patterns = ["+H:mm:ss", "+H:mm", "-H:mm", "+HHmm", "+H"];

    private readonly DateTimeZone? zone;

    /// <param name="name">As Asia/Tokyo, or an offset as +09:00, +0900, +09 or in seconds.</param>
    public ExchangeClock(string name)
    {
        Name = name;
        var written = name.Replace("UTC", "").Replace("GMT", "");
        var onClock = Patterns
            .Select(pattern => OffsetPattern.CreateWithInvariantCulture(pattern).Parse(written))
            .FirstOrDefault(parsed => parsed.Success);
        var seconds = onClock?.Value.Seconds
            ?? (int.TryParse(name, CultureInfo.InvariantCulture, out var count) ? count : int.MaxValue);
        zone =
            Math.Abs((long)seconds) <= Offset.MaxValue.Seconds
                ? DateTimeZone.ForOffset(Offset.FromSeconds(seconds))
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
