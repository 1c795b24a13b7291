using System.IO.Compression;
using System.Text;

namespace AssetPricing.Data.Tests;

/// <summary>Files without headings, unusual workbooks, and the data files of other programs.</summary>
public sealed class ExportTests
{
    [Theory]
    [InlineData("SEC,PX,HI,LO,PX,VOL,693")]
    [InlineData("MS,PX,HI,LO,PX,VOL,MS,29826353,693,0")]
    [InlineData("MS000,PX,HI,LO,PX,VOL")]
    [InlineData("SEC,PX,HI,LO,PX,PX,VOL,9")]
    [InlineData("A,DAY,16:00,PX,HI,LO,PX,VOL")]
    public void Bars_need_no_headings(string row) => IsTheYear(Read(Lines(row)));

    [Theory]
    [InlineData("SEC,LO,HI,PX,PX,VOL")]
    [InlineData("MS,PX,PX,HI,LO,VOL")]
    public void Other_orders_of_a_bar_are_told_apart_newest_first(string row) =>
        IsTheYear(Read(JsonSamples.Of($"<{row}>", Enumerable.Reverse(Year), "\n")));

    [Theory]
    [InlineData("SEC,PX,VOL")]
    [InlineData("SEC,HI,PX,LO,VOL")]
    [InlineData("SEC,PX,PX,PX,PX,VOL")]
    [InlineData("SEC,PX,PX,LO,PX,HI,VOL")]
    public void Columns_that_prove_no_order_are_not_guessed(string row) =>
        Refuses(() => Read(Lines(row)), "--price-column");

    [Fact]
    public void A_bar_that_starts_with_its_close_is_not_taken_for_the_usual_one()
    {
        var rows = Year.Skip(1)
            .Zip(Year, (bar, before) => Invariant($"{bar.Date:O},{bar.Price},9000,1,{before.Price}"));
        Refuses(() => Read(string.Join('\n', rows)), "--price-column");
    }

    [Fact]
    public void Unix_times_are_found_beside_stated_columns() =>
        IsTheYear(Read(Lines("SEC,PX,VOL"), new() { PriceColumn = "2", VolumeColumn = "3" }));

    [Theory]
    [InlineData("1")]
    [InlineData("true")]
    public void Dates_may_count_from_1904(string flag)
    {
        var shifted = Year.Select(bar => bar with { Date = bar.Date.AddDays(-1462) });
        IsTheYear(Read(Edited(shifted, ("<sheets>", $"<workbookPr date1904='{flag}'/><sheets>"))));
    }

    [Fact]
    public void A_strict_workbook_is_read_also_in_an_archive()
    {
        var bytes = Edited(
            Year,
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            ("schemas.openxmlformats.org/officeDocument/2006", "purl.oclc.org/ooxml/officeDocument"),
            ("s='1'><v>44200<", "s='1' t='d'><v>2021-01-04<"),
            ("s='1'><v>44201<", "s='1' t='d'><v>2021-01-05T00:00:00.000<")
        );
        IsTheYear(Read(bytes));
        IsTheYear(Read(Workbook.Zip(("a.xlsx", bytes))));
    }

    [Fact]
    public void A_column_needs_no_width() =>
        IsTheYear(Read(Edited(Year, ("<sheetData>", "<cols><col min='1' max='1' style='1'/></cols><sheetData>"))));

    [Theory]
    [InlineData("<stata_dta><header>")]
    [InlineData("HEADER RECORD*******LIBRARY HEADER RECORD")]
    [InlineData("X\n\0\0\0\u0003")]
    public void A_statistical_package_s_file_is_refused_with_the_advice_to_export_it(string head)
    {
        var bytes = Encoding.Latin1.GetBytes(head + "\0\0\n");
        Refuses(() => Read(bytes), "Stata, SAS, R", "export a CSV");
        Refuses(() => Read(Gzip(bytes)), "Stata, SAS, R", "export a CSV");
    }

    private static string Lines(string row) => JsonSamples.Of($"<{row}>", Year, "\n");

    private static byte[] Edited(IEnumerable<Bar> bars, params (string Old, string New)[] edits)
    {
        using var archive = new ZipArchive(new MemoryStream(Workbook.Of([Workbook.Rows(bars)])));
        string Text(ZipArchiveEntry part)
        {
            using var reader = new StreamReader(part.Open());
            return edits.Aggregate(reader.ReadToEnd(), (text, edit) => text.Replace(edit.Old, edit.New));
        }

        return Workbook.Zip([.. archive.Entries.Select(part => (part.FullName, Text(part)))]);
    }
}
