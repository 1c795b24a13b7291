using NodaTime;

namespace AssetPricing.Data.Tests;

/// <summary>A trading day is the exchange's, however a file writes its times.</summary>
public sealed class TradingDayTests
{
    [Theory]
    [InlineData("Asia/Tokyo")]
    [InlineData("Europe/London")]
    [InlineData("America/New_York")]
    public void Local_midnight_in_UTC_returns_to_the_zone_that_a_column_or_a_wrapper_states(string zone)
    {
        var bars = Array.ConvertAll(Year, bar => bar with { Date = InUtc(bar.Date, zone) });
        var records = Csv("", """{{"date":"{0:s}Z","close":{1},"volume":{2}}},""", bars).TrimEnd(',', '\n');

        IsTheYear(Read(Csv("Date,Close,Volume,tz", "{0:s}Z,{1},{2}," + zone, bars)));
        IsTheYear(Read(ParquetSample.Of(bars, zone: zone)));
        IsTheYear(Read($$"""{"meta":{"gmtoffset":-18000,"exchangeTimezoneName":"{{zone}}"},"rows":[{{records}}]}"""));
    }

    [Fact]
    public void Plain_dates_that_are_written_as_midnight_in_UTC_stay_where_they_are() =>
        IsTheYear(Read(Csv("Date,Close,Volume,Timezone", "{0:s}Z,{1},{2},America/New_York")));

    [Fact]
    public void An_unknown_zone_is_named() =>
        Warns(Read(Csv("Date,Close,Volume,tz", "{0:yyyy-MM-dd}T15:00:00Z,{1},{2},Mars/Olympus")), "'Mars/Olympus'");

    [Theory]
    [InlineData("Australia/Sydney", 10, 6)]
    [InlineData("Pacific/Auckland", 10, 7)]
    [InlineData("America/New_York", 4, 16)]
    [InlineData("UTC", 0, 24)]
    public void Without_a_zone_bars_are_cut_at_the_daily_gap_also_at_the_ends_of_a_window(
        string zone,
        int opening,
        int hours
    )
    {
        var bars =
            from bar in Year
            from hour in Enumerable.Range(0, hours)
            let isLast = hour == hours - 1
            select new Bar(
                InUtc(bar.Date.AddHours(opening + hour), zone),
                isLast ? bar.Price : 1000,
                isLast ? bar.Volume - hour : 1
            );
        var window = new ReadOptions
        {
            From = DateOnly.FromDateTime(Year[6].Date),
            To = DateOnly.FromDateTime(Year[^4].Date),
        };

        Holds(Year[6..^3], Read(Csv("Time,Close,Volume", "{0:s},{1},{2}", bars), window));
    }

    [Fact]
    public void Dates_that_are_early_only_in_summer_are_noticed()
    {
        var bars = Year.Select(bar => bar with { Date = InUtc(bar.Date, "Europe/London") });
        Warns(Read(Csv("Date,Close,Volume", "{0:s}Z,{1},{2}", bars)), "a day early", "2021-03-28");
    }

    [Theory]
    [InlineData("Time,Close,Volume", "{0:yyyyMMdd}1230,{1},{2}")]
    [InlineData("", """{{"t":{0:yyyyMMdd}1230,"c":{1},"v":{2}}}""")]
    public void A_date_and_a_time_in_one_number_are_no_Unix_time(string head, string row) =>
        IsTheYear(Read(Csv(head, row)));

    [Fact]
    public void A_column_may_change_from_milliseconds_to_microseconds()
    {
        static long Stamp(Bar bar, int day) =>
            (long)(bar.Date - DateTime.UnixEpoch).TotalMilliseconds * (day < 99 ? 1 : 1000);
        var lines = Year.Select(
            (bar, day) => Invariant($$"""{"t":{{Stamp(bar, day)}},"c":{{bar.Price}},"v":{{bar.Volume}}}""")
        );
        IsTheYear(Read(string.Join('\n', lines)));
    }

    private static DateTime InUtc(DateTime local, string zone) =>
        LocalDateTime.FromDateTime(local).InZoneLeniently(DateTimeZoneProviders.Tzdb[zone]).ToDateTimeUtc();
}
