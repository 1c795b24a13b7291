using System.Text.Json;

namespace AssetPricing.Data.Tests;

/// <summary>Made-up files in vendors' forms. A test is skipped unless its folder is named.</summary>
public sealed class CasesFactAttribute : FactAttribute
{
    public CasesFactAttribute(string variable) =>
        Skip = string.IsNullOrEmpty(Environment.GetEnvironmentVariable(variable))
            ? $"Set {variable} to a folder of cases with an expected.json."
            : null;
}

public sealed class PriceCaseTests
{
    private const string PriceCases = "ASSET_PRICING_PRICE_CASES";
    private const string ReaderCases = "ASSET_PRICING_READER_CASES";

    [CasesFact(PriceCases)]
    public void Each_single_stock_gives_its_expected_figures_and_words() => CheckAll(PriceCases);

    [CasesFact(ReaderCases)]
    public void Each_panel_and_folder_gives_its_expected_figures_and_words() => CheckAll(ReaderCases);

    private static void CheckAll(string variable)
    {
        var folder = Environment.GetEnvironmentVariable(variable)!;
        using var document = JsonDocument.Parse(File.ReadAllText(Path.Combine(folder, "expected.json")));
        var names = document.RootElement.EnumerateObject().Select(entry => entry.Name).ToList();
        Assert.NotEmpty(names);
        Assert.All(names, name => Check(Path.Combine(folder, name), document.RootElement.GetProperty(name)));
    }

    private static void Check(string path, JsonElement expected)
    {
        var options = Words(expected, "options")
            .Chunk(2)
            .Aggregate(new ReadOptions(), (given, flag) => WithFlag(given, flag, path));
        string said;
        if (expected.TryGetProperty("refused", out var refused) && refused.GetBoolean())
        {
            said = Assert.Throws<PriceFileException>(() => PriceFile.Read(path, options)).Message;
        }
        else
        {
            var series = PriceFile.Read(path, options);
            Assert.All(expected.EnumerateObject(), figure => CheckFigure(figure, series));
            said = string.Join('\n', series.Warnings);
        }

        Assert.All(Words(expected, "mustMention"), word => Assert.Contains(word, said));
        Assert.All(Words(expected, "mustNotMention"), word => Assert.DoesNotContain(word, said));
    }

    private static void CheckFigure(JsonProperty figure, MarketSeries series)
    {
        if (figure.Name is "firstDate" or "lastDate")
        {
            var date = figure.Name == "firstDate" ? series.Dates[0] : series.Dates[^1];
            Assert.Equal(figure.Value.GetString(), date.ToString("O"));
        }
        else if (figure.Name is not ("options" or "refused" or "mustMention" or "mustNotMention"))
        {
            Near(figure.Value.GetDouble(), Figure(figure.Name, series));
        }
    }

    private static double? Figure(string name, MarketSeries series) =>
        name switch
        {
            "rows" => series.Dates.Count,
            "meanPrice" => series.MeanPrice,
            "meanReturn" => series.MeanReturn,
            "volatility" => series.Volatility,
            "turnover" => series.Turnover,
            "shares" => series.Shares,
            _ => throw new InvalidDataException($"This test does not know the figure '{name}'."),
        };

    private static ReadOptions WithFlag(ReadOptions options, string[] flag, string path) =>
        flag switch
        {
            ["--ticker", var ticker] => options with { Ticker = ticker },
            ["--shares-file", var file] => options with
            {
                SharesFile = Path.Combine(Path.GetDirectoryName(path)!, file),
            },
            ["--price-column", var column] => options with { PriceColumn = column },
            ["--volume-column", var column] => options with { VolumeColumn = column },
            ["--volume-unit", var unit] => options with { VolumeUnit = JsonSerializer.Deserialize<double>(unit) },
            _ => throw new InvalidDataException($"This test does not know the option '{flag[0]}'."),
        };

    private static IEnumerable<string> Words(JsonElement expected, string key) =>
        expected.TryGetProperty(key, out var words) ? words.EnumerateArray().Select(word => word.GetString()!) : [];
}
