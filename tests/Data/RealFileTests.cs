using System.Text.Json;

namespace AssetPricing.Data.Tests;

/// <summary>
/// A test of vendors' own files, which cannot be redistributed. It is skipped unless their folder is named.
/// </summary>
public sealed class RealFilesFactAttribute : FactAttribute
{
    private const string Variable = "ASSET_PRICING_MARKET_DATA";

    public RealFilesFactAttribute() =>
        Skip = string.IsNullOrEmpty(Folder)
            ? $"Set {Variable} to a folder of price files with an expected.json."
            : null;

    public static string? Folder => Environment.GetEnvironmentVariable(Variable);
}

public sealed class RealFileTests
{
    /// <summary>For a phrase in a file's <c>mustWarnThat</c>, what the warning has to say.</summary>
    private static readonly (string Defect, string Warning)[] Defects =
    [
        ("no price", "with no price"),
        ("factor of 100", "pence"),
        ("volume is zero", "Volume is zero"),
        ("time of day", "time of day"),
        ("split", "split"),
        ("price of 0", "price of 0"),
    ];

    /// <summary>The figures in <c>expected.json</c> are computed separately, with pandas.</summary>
    [RealFilesFact]
    public void Vendors_files_give_their_expected_figures_and_warnings()
    {
        var folder = RealFilesFactAttribute.Folder!;
        using var expectations = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")));
        Assert.NotEmpty(expectations.RootElement.EnumerateObject());
        Assert.All(expectations.RootElement.EnumerateObject().Select(file => file.Name), name =>
        {
            var series = PriceFile.Read(Path.Combine(folder, name), new() { Jumps = "keep" });
            var expected = expectations.RootElement.GetProperty(name);
            Assert.Equal(expected.GetProperty("rows").GetInt32(), series.Dates.Count);
            Assert.Equal(expected.GetProperty("firstDate").GetString(), series.Dates[0].ToString("O"));
            Assert.Equal(expected.GetProperty("lastDate").GetString(), series.Dates[^1].ToString("O"));
            Assert.Contains(
                ("priceColumn", expected.GetProperty("priceColumn").GetString()!),
                series.Reading.Provenance
            );
            Near(expected.GetProperty("meanPrice").GetDouble(), series.MeanPrice);
            Near(expected.GetProperty("meanReturn").GetDouble(), series.MeanReturn);
            Near(expected.GetProperty("volatility").GetDouble(), series.Volatility);
            Near(expected.GetProperty("turnover").GetDouble(), series.Turnover);
            if (expected.TryGetProperty("mustWarnThat", out var text))
            {
                var defects = Array.FindAll(Defects, defect =>
                    text.GetString()!.Contains(defect.Defect, StringComparison.Ordinal)
                );
                Assert.NotEmpty(defects);
                Assert.All(defects, defect => Warns(series, defect.Warning));
            }
        });
    }
}
