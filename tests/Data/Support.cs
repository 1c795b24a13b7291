using System.Globalization;
using System.IO.Compression;
using System.Runtime.CompilerServices;
using System.Text;

namespace AssetPricing.Data.Tests;

/// <summary>A made-up trading day.</summary>
internal sealed record Bar(DateTime Date, double Price, double Volume);

/// <summary>A temporary folder.</summary>
internal sealed class Folder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("asset-pricing-").FullName;

    public string Write(string name, string text) => Write(name, Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        var file = System.IO.Path.Combine(Path, name);
        Directory.CreateDirectory(System.IO.Path.GetDirectoryName(file)!);
        File.WriteAllBytes(file, bytes);
        return file;
    }

    public void Dispose() => Directory.Delete(Path, recursive: true);
}

/// <summary>Fixtures and assertions that the tests share.</summary>
internal static class Support
{
    /// <summary>
    /// A clean year of one stock. Tests write it in some form, and expect to read the same bars back.
    /// </summary>
    public static Bar[] Year { get; } = Walk(seed: 1, start: 1200);

    public static Bar[] Walk(int seed, double start, int days = 260)
    {
        var random = new Random(seed);
        var price = start;
        var bars = new List<Bar>();
        for (var date = new DateTime(2021, 1, 4); bars.Count < days; date = date.AddDays(1))
        {
            if (date.DayOfWeek is not (DayOfWeek.Saturday or DayOfWeek.Sunday))
            {
                price *= 0.99 + (0.02 * random.NextDouble());
                bars.Add(new Bar(date, Math.Round(price, 2), 1000 * random.Next(1000, 9000)));
            }
        }

        return [.. bars];
    }

    /// <summary>
    /// A table with a row for each bar: {0} is its date, {1} its price, {2} its volume, {3} a decoy and {4} its number.
    /// </summary>
    public static string Csv(string head, string row, IEnumerable<Bar>? bars = null, string marks = ".,")
    {
        var culture = CultureWith(marks);
        string Line(Bar bar, int i)
        {
            var decoy = Math.Round(bar.Price + 7, 2);
            return string.Format(culture, row, bar.Date, bar.Price, bar.Volume, decoy, i + 1) + "\n";
        }

        var rows = (bars ?? Year).Select(Line);
        return (head.Length > 0 ? head + "\n" : "") + string.Concat(rows);
    }

    public static string Clean(IEnumerable<Bar>? bars = null) =>
        Csv("Date,Close,Volume", "{0:yyyy-MM-dd},{1},{2}", bars);

    public static MarketSeries Read(string text, ReadOptions? options = null) =>
        Read(Encoding.UTF8.GetBytes(text), options);

    public static MarketSeries Read(byte[] bytes, ReadOptions? options = null)
    {
        using var folder = new Folder();
        return PriceFile.Read(folder.Write("prices.csv", bytes), options);
    }

    public static byte[] Gzip(byte[] bytes)
    {
        using var packed = new MemoryStream();
        using (var packer = new GZipStream(packed, CompressionLevel.Optimal))
        {
            packer.Write(bytes);
        }

        return packed.ToArray();
    }

    public static void Holds(IEnumerable<Bar> expected, MarketSeries series)
    {
        Bar BarOn(DateOnly date, int i) =>
            new(date.ToDateTime(default), series.Prices[i], series.Volumes[i] ?? double.NaN);
        Assert.Equal(expected, series.Dates.Select(BarOn));
    }

    /// <summary>The same but for the rounding of an adjustment.</summary>
    public static void IsNear(Bar[] bars, MarketSeries series)
    {
        Assert.Equal(bars.Length, series.Dates.Count);
        Assert.All(bars, (bar, i) => Near(bar.Price, series.Prices[i]));
        Assert.All(bars, (bar, i) => Near(bar.Volume, series.Volumes[i]));
    }

    public static void IsTheYear(MarketSeries series)
    {
        Holds(Year, series);
        Assert.Empty(series.Warnings);
    }

    /// <summary>Equal but for the rounding of sums that are taken in another order.</summary>
    public static void Near(double expected, double? actual) =>
        Assert.Equal(expected, actual ?? double.NaN, 1e-11 * Math.Max(1, Math.Abs(expected)));

    public static void Warns(MarketSeries series, params string[] parts) =>
        Assert.Contains(series.Warnings, warning => parts.All(warning.Contains));

    public static void Refuses(Func<MarketSeries> read, params string[] parts)
    {
        var message = Assert.Throws<PriceFileException>(read).Message;
        Assert.True(parts.All(message.Contains), message);
    }

    [ModuleInitializer]
    internal static void UseDecimalCommas()
    {
        CultureInfo.CurrentCulture = CultureWith(",.");
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture;
    }

    /// <summary>The marks are the decimal mark, then the one that groups digits.</summary>
    private static CultureInfo CultureWith(string marks)
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = marks[..1];
        culture.NumberFormat.NumberGroupSeparator = marks[1..];
        return culture;
    }
}
