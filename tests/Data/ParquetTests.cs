using System.Reflection;
using System.Runtime.Loader;

namespace AssetPricing.Data.Tests;

public sealed class ParquetTests
{
    [Fact]
    public void Row_groups_are_read_also_in_archives_and_folders()
    {
        var bytes = ParquetSample.Of(Year);
        IsTheYear(Read(bytes));
        IsTheYear(Read(Gzip(bytes)));
        IsTheYear(Read(Workbook.Zip(("a.parquet", bytes))));
        using var folder = new Folder();
        folder.Write("A.parquet", bytes);
        folder.Write("B.parquet", ParquetSample.Of(Walk(2, 50)));
        IsTheYear(PriceFile.Read(folder.Path, new() { Ticker = "A" }));
    }

    [Fact]
    public void The_index_is_found_behind_many_columns() => IsTheYear(Read(ParquetSample.Of(Year, spareColumns: 40)));

    [Fact]
    public void A_null_shifts_no_later_value()
    {
        Bar[] bars = [.. Year[..7], Year[7] with { Volume = double.NaN }, .. Year[8..]];
        Holds(bars, Read(ParquetSample.Of(bars)));
    }

    [Fact]
    public void Times_return_to_the_zone_that_pandas_notes()
    {
        var inUtc = Array.ConvertAll(Year, bar => bar with { Date = bar.Date.AddHours(-9) });
        IsTheYear(Read(ParquetSample.Of(inUtc, zone: "+09:00")));
    }

    [Fact]
    public void A_cut_file_is_refused() => Refuses(() => Read(ParquetSample.Of(Year)[..^20]), "Parquet", "damaged");

    [Fact(Timeout = 120_000)]
    public Task A_footer_that_never_closes_is_refused() =>
        Task.Run(() =>
        {
            // The footer's last byte, before its length and the closing mark, becomes the start of one more field.
            var bytes = ParquetSample.Of(Year[..5]);
            bytes[^9] = 0xF8;
            Refuses(() => Read(bytes), "damaged");
        });

    [Fact]
    public void A_footer_of_endlessly_nested_lists_is_refused()
    {
        // An unknown field that is a list, then lists of one list each.
        byte[] footer = [0xF9, .. Enumerable.Repeat((byte)0x19, 1_000_000)];
        byte[] bytes =
        [
            .. ParquetSample.Of(Year[..5]),
            .. footer,
            .. BitConverter.GetBytes(footer.Length),
            .. "PAR1"u8,
        ];
        Refuses(() => Read(bytes), "damaged");
    }

    [Fact]
    public void A_file_that_unpacks_too_far_is_refused()
    {
        var repeated = Enumerable.Repeat(Year[0], 1_500_000).ToArray();
        Refuses(() => Read(Gzip(ParquetSample.Of(repeated, repeated.Length))), "unpacks to more than");
    }

    [Fact]
    public void Only_a_parquet_file_loads_the_library()
    {
        using var folder = new Folder();
        var context = new Watcher();
        var copy = context.LoadFromAssemblyPath(typeof(PriceFile).Assembly.Location);
        var read = copy.GetType(typeof(PriceFile).FullName!)!.GetMethod(nameof(PriceFile.Read))!;
        read.Invoke(null, [folder.Write("a.csv", Clean()), null]);
        Assert.DoesNotContain("ParquetSharp", context.Asked);
        read.Invoke(null, [folder.Write("a.parquet", ParquetSample.Of(Year)), null]);
        Assert.Contains("ParquetSharp", context.Asked);
    }

    private sealed class Watcher : AssemblyLoadContext
    {
        public List<string?> Asked { get; } = [];

        protected override Assembly? Load(AssemblyName assemblyName)
        {
            Asked.Add(assemblyName.Name);
            return null;
        }
    }
}
