using System.Text;
using System.Text.Json;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using JsonSchema = Json.Schema.JsonSchema;

namespace AssetPricing.Host.Tests;

using Json = Pipeline.Basics.Json;

public sealed class ExperimentFileTests : Sandbox
{
    private static readonly Catalog Offers = BuiltInCatalog();
    private static readonly JsonDocumentOptions Relaxed = new()
    {
        CommentHandling = JsonCommentHandling.Skip,
        AllowTrailingCommas = true,
    };

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("iso-8859-1", false)]
    public void Any_encoding_is_read(string name, bool withMark)
    {
        var encoding = Encoding.GetEncoding(name);
        var text = "// Zürich\r\n" + Compose($"\"title\": \"Société\", {PaperMarket}");
        File.WriteAllBytes(Inside("e.json"), [.. withMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        Assert.Equal("Société", Check("e.json").Settings.Title);
    }

    [Fact]
    public void Keys_and_types_may_have_any_case_and_commas_may_trail()
    {
        Write("prices.csv", Prices());
        var usual = Compose(FileMarket(), stages: Month);
        Write(
            "LOUD.JSON",
            usual
                .ToUpperInvariant()
                .Replace("QUADRATIC", "quadratic")
                .Replace("PRICES.CSV", "prices.csv")
                .Replace("]", ",]")
        );
        Assert.Equal(
            Solve(usual).ToJsonString(),
            Run("run", "LOUD.JSON", "--json", "--set", "stages.0.horizon=20").Exits(0).Document.ToJsonString()
        );
    }

    [Theory]
    [InlineData(@"data\new\table.csv", "study/data/new/table.csv")]
    [InlineData(@"data\\new\\table.csv", "study/data/new/table.csv")]
    [InlineData(@"..\users\table.csv", "users/table.csv")]
    [InlineData(@"Z:\Users\me\table.csv", "study/table.csv")]
    public void Windows_paths_are_found_from_the_experiments_folder(string written, string actual)
    {
        Write(actual, Prices());
        Assert.Equal(
            Path.GetFullPath(Inside(actual)),
            Check(Write("study/e.json", Compose(FileMarket(written)))).Settings.Market!.File
        );
    }

    [Fact]
    public void A_key_given_twice_is_refused_whatever_its_case() =>
        Assert.Contains(
            "given twice",
            Assert.Throws<InputError>(() => Check(Write("e.json", """{ "seed": 1, "Seed": 2 }"""))).Message
        );

    [Fact]
    public void Any_bytes_give_an_experiment_or_a_clear_error()
    {
        var (random, seed) = (new Random(1), File.ReadAllBytes(Path.Combine(Examples, "paper.json")));
        byte[] marks = [.. "{}[]\",:\\/*-e.0u \n\0"u8, 0xFF, 0xFE, 0xEF, 0xC3];
        for (var trial = 0; trial < 4000; trial++)
        {
            var bytes = seed.ToList();
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(8) == 0 ? 0 : random.Next(bytes.Count);
                bytes.RemoveRange(
                    at,
                    Math.Min(bytes.Count - at - 1, random.Next(10) == 0 ? random.Next(2000) : random.Next(3))
                );
                bytes.InsertRange(at, random.GetItems(marks, random.Next(3)));
            }

            Survives(
                () => ExperimentDocument.Of("e.json", Root, ExperimentText.Parse([.. bytes], "e.json")),
                Encoding.Latin1.GetString([.. bytes])
            );
        }
    }

    [Fact]
    public void Any_value_in_any_place_gives_an_experiment_or_a_clear_error()
    {
        string[] seeds =
        [
            File.ReadAllText(Path.Combine(Examples, "paper.json")),
            Compose(
                FileMarket(),
                """{ "type": "sum", "terms": [{ "type": "crossover", "exponent": 1.5, "threshold": 1 }] }""",
                """{ "type": "uncertainty", "ratios": [1] }"""
            ),
            Compose(
                PaperEconomy(1),
                """{ "type": "proportional", "scale": 1 }""",
                """{ "type": "finite-horizon", "horizon": 1, "dividend": { "polynomial": [1] } }"""
            ),
        ];
        string[] values =
        [
            "null",
            "true",
            "0",
            "-1",
            "1.5",
            "1e308",
            "1e999",
            "-1e-999",
            "9223372036854775808",
            "\"\"",
            "\"match\"",
            "\"sum\"",
            "\"deep\"",
            "\"\\u0000\"",
            "\"\\ud800\"",
            "[]",
            "[null]",
            "[[]]",
            "[{}]",
            "{}",
            "{\"type\":null}",
            "{\"type\":\"sum\",\"terms\":[]}",
            "{\"\":1}",
            "2020-13-01",
        ];
        string[] keys =
        [
            "",
            ".0",
            ".-1",
            ".",
            ".name",
            ".type",
            ".scale",
            ".costs",
            ".file",
            ".from",
            ".source",
            ".solver",
            ".hidden",
            ".volatility",
        ];
        var random = new Random(2);
        for (var trial = 0; trial < 6000; trial++)
        {
            var root = ExperimentText.Parse(Encoding.UTF8.GetBytes(seeds[trial % seeds.Length]), "e.json");
            var leaf = random.GetItems(Json.Leaves(root).Select(found => found.Path).ToArray(), 1)[0].Split('.');
            var (path, value) = (
                string.Join('.', leaf[..random.Next(1, leaf.Length + 1)]) + random.GetItems(keys, 1)[0],
                random.GetItems(values, 1)[0]
            );
            Survives(
                () =>
                {
                    new ExperimentDocument("e.json", Root, root).Set(path, ExperimentText.Argument(value));
                    return ExperimentDocument.Of("e.json", Root, root);
                },
                $"{path}={value}"
            );
        }
    }

    [Fact]
    public void The_schema_accepts_the_starter_and_the_examples_and_rejects_a_typo()
    {
        Run("init").Exits(0);
        var schema = JsonSchema.FromText(Read("experiment.schema.json"));
        bool Accepts(string text) => schema.Evaluate(JsonDocument.Parse(text, Relaxed).RootElement).IsValid;

        var starter = Read("experiment.json");
        Assert.Contains("\"$schema\": \"experiment.schema.json\"", starter);
        Assert.True(Accepts(starter));
        Assert.All(
            Directory
                .GetFiles(Examples, "*.json")
                .Where(file => !file.Contains("plugin", StringComparison.OrdinalIgnoreCase)),
            file => Assert.True(Accepts(File.ReadAllText(file)), file)
        );
        Assert.False(Accepts(starter.Replace("\"horizon\"", "\"horizn\"")));
        Assert.False(Accepts(starter.Replace("\"seed\"", "\"sed\"")));
        Assert.False(Accepts(starter.Replace("\"exponent\": 2", "\"exponent\": 3")));
    }

    private static void Survives(Func<ExperimentDocument> open, string input)
    {
        var error = Record.Exception(() => ExperimentPlan.Check(open(), Offers));
        Assert.True(error is null or InputError, $"{input}\n{error}");
    }

    private ExperimentPlan Check(string name) => ExperimentPlan.Check(ExperimentDocument.Open(Inside(name)), Offers);
}
