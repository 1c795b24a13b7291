using AssetPricing.Data.Cells;

namespace AssetPricing.Data.Tests;

public sealed class CellTests
{
    [Theory]
    [InlineData("yyyyMMdd")]
    [InlineData("yyyyMMdd'.0'")]
    [InlineData("yyyyMMdd'160000'")]
    [InlineData("dddd yyyyMMdd'160000'")]
    [InlineData("d/M/yyyy")]
    [InlineData("M/d/yy")]
    [InlineData("dd-MM-yy")]
    [InlineData("yy/MM/dd")]
    [InlineData("ddMMMyyyy")]
    [InlineData("d-MMM-yy")]
    [InlineData("dddd, MMMM d, yyyy")]
    [InlineData("ddd MMM dd '00:00:00 EST' yyyy")]
    [InlineData("ddd, dd MMM yyyy '00:00:00 GMT'")]
    [InlineData("M/d/yyyy '4:00:00 PM'")]
    [InlineData("dd/MM/yyyy '16.00.00'")]
    [InlineData("ddMMMyyyy':00:00:00'")]
    [InlineData("yyyy-MM-dd'T23:30:00-05:00'")]
    [InlineData("dd.MM.yyyy '00:00:00.000 GMT+0100'")]
    public void Date_spellings_are_read(string pattern) =>
        IsTheYear(Read(Csv("Date\tClose\tVolume", $"{{0:{pattern}}}\t{{1}}\t{{2}}")));

    [Theory]
    [InlineData("3. März 2021")]
    [InlineData("3 de marzo de 2021")]
    [InlineData("3 mars 2021")]
    [InlineData("3 марта 2021 г.")]
    [InlineData("March 3rd, 2021")]
    [InlineData("20,210,303")]
    [InlineData("20.210.303")]
    [InlineData("110/03/03")] // Taiwan: 2021 − 1911.
    [InlineData("03/03/2564")] // Thailand: 2021 + 543.
    [InlineData("44258")] // Days since 1899-12-30.
    [InlineData("1614729600")] // The 18,689 days since 1970-01-01, in seconds.
    [InlineData("1614729600000")]
    [InlineData("1614729600000000000")]
    public void Month_names_and_day_counts_are_read(string cell) =>
        Assert.Equal(new DateOnly(2021, 3, 3).DayNumber, DateText.Of(cell, serials: true)?.Dmy);

    [Fact]
    public void Day_counts_from_another_epoch_are_warned_of()
    {
        string Counted(DateTime epoch) =>
            "date,close,volume\n"
            + string.Concat(Year.Select(bar => Invariant($"{(bar.Date - epoch).Days},{bar.Price},{bar.Volume}\n")));
        IsTheYear(Read(Counted(new DateTime(1899, 12, 30))));
        Warns(Read(Counted(new DateTime(1960, 1, 1))), "Stata");
    }

    [Theory]
    [InlineData("dd/MM/yyyy", "dmy")]
    [InlineData("MM/dd/yyyy", "%m/%d/%Y")]
    [InlineData("ddMMyyyy", "DDMMYYYY")]
    [InlineData("yyMMdd", "yyMMdd")]
    public void Ambiguous_dates_need_a_format(string pattern, string format)
    {
        var text = Csv("Date,Close,Volume", $"{{0:{pattern}}},{{1}},{{2}}", Year[..7]);
        Refuses(() => Read(text), "--date-format");
        Holds(Year[..7], Read(text, new() { DateFormat = format }));
    }

    [Fact]
    public void Mixed_and_impossible_dates_are_refused()
    {
        Refuses(
            () => Read(Csv("Date,Close", "{0:dd/MM/yyyy},{1}", Year[..50]) + Csv("", "{0:MM/dd/yyyy},{1}", Year[50..])),
            "different orders"
        );
        // The heading and the year's 260 rows come first.
        Refuses(() => Read(Clean() + "2022-02-30,1200,5\n"), "line 262", "2022-02-30");
    }

    [Fact]
    public void Dates_that_a_spreadsheet_half_swapped_are_refused()
    {
        static byte[] Book(Func<DateTime, DateTime> typed)
        {
            object Cell(DateTime date) => date.Day > 12 ? Invariant($"{date:MM/dd/yyyy}") : typed(date);
            object?[] headings = ["Date", "Close", "Volume"];
            var rows = Year.Select(bar => new object?[] { Cell(bar.Date), bar.Price, bar.Volume });
            return Workbook.Of([rows.Prepend(headings)]);
        }

        IsTheYear(Read(Book(date => date)));
        Refuses(() => Read(Book(date => new DateTime(date.Year, date.Day, date.Month))), "swapped day and month");
    }

    [Theory]
    [InlineData("1,23,456.5", 123456.5)]
    [InlineData("US$ 12.5", 12.5)]
    [InlineData("(12.5)", -12.5)]
    [InlineData("12.5p", 12.5)]
    [InlineData("1.5K", 1500)]
    [InlineData("1.5 BIL", 1.5e9)]
    [InlineData("1.5万", 15000)]
    [InlineData("2.20E+12", 2.2e12)]
    [InlineData("１２．５", 12.5)]
    [InlineData("17.156700134277344", 17.156700134277344)]
    [InlineData("1.5 MIL", double.NaN)]
    [InlineData("12,34.5", double.NaN)]
    [InlineData("5%", double.NaN)]
    public void Decorated_numbers_are_read(string cell, double value) =>
        Assert.Equal(value, NumberText.Of(cell).WithPoint);

    [Fact]
    public void Plain_numbers_are_rounded_as_the_runtime_rounds_them()
    {
        var random = new Random(1);
        for (var i = 0; i < 20_000; i++)
        {
            var value = Math.Round(random.NextDouble() * Math.Pow(10, random.Next(10)), random.Next(14));
            Assert.Equal(value, NumberText.Of(Invariant($"{value:R}")).WithPoint);
        }
    }

    [Fact]
    public void The_last_row_can_settle_the_decimal_mark()
    {
        var bars = Walk(3, 5000, days: 400)
            .Select((bar, i) => bar with { Price = i < 399 ? 5000 + i : 5399.5 })
            .ToList();
        Holds(bars, Read(Csv("Date;Close;Volume", "{0:yyyy-MM-dd};{1:#,0.#};{2}", bars, ",.")));
    }

    [Fact]
    public void A_mark_that_nothing_proves_needs_the_option()
    {
        var text = Csv("Date;Close;Volume", "{0:yyyy-MM-dd};1,{4:000};{2}");
        Refuses(() => Read(text), "'1,001'", "--decimal-mark");
        Assert.Equal(1.001, Read(text, new() { DecimalMark = "comma" }).Prices[0]);
        Assert.Equal(1001, Read(text, new() { DecimalMark = "point" }).Prices[0]);
    }

    [Fact]
    public void A_volume_with_a_multiplier_is_not_taken_for_a_grouped_count() =>
        // 1.234 thousands.
        Assert.Equal(1234, Read(Csv("Date,Close,Volume (000)", "{0:yyyy-MM-dd},{1:F0},1.234")).Turnover);

    [Theory]
    [InlineData("about 12", "not a number")]
    [InlineData("١٢", "not a number")]
    [InlineData("\"12,5\"", "mixes decimal marks")]
    public void A_bad_number_is_refused_with_its_line(string cell, string cause) =>
        Refuses(() => Read(Clean() + $"2022-01-03,{cell},5\n"), "line 262", cause);
}
