using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>A command's experiment or price file, and the flags that change it.</summary>
internal sealed class ExperimentFlags
{
    /// <summary>
    /// A tax or a cost of 5% of the price is far beyond any real one, and so is a return of 100% a year or a
    /// dividend yield of 50%.
    /// </summary>
    private const double SuspectCost = 0.05;
    private const double SuspectReturn = 1;

    private const double SuspectYield = 0.5;
    private const string ExistingTaxFlag = "--existing-tax";

    private static readonly string[] FileKeys = ["file", "source", "meanPrice", "meanReturn", "volatility"];

    private readonly Command command;
    private readonly List<Shortcut> shortcuts = [];

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Changes a setting, as in stages.finite-horizon.horizon=252. Repeatable.",
        HelpName = "PATH=VALUE",
    };

    private readonly Option<string> tax = new("--tax")
    {
        Description = "Adds a tax stage at these rates on each purchase and sale, as in 0.1%,20bp or buyer:0.2%.",
        HelpName = "RATES",
    };

    private readonly Option<bool> crossSection = new("--cross-section")
    {
        Description = "Adds a cross-section stage: each stock's liquidity premium, with a panel solved together.",
    };

    /// <param name="solves">Whether the command calibrates and solves, or only reads the market.</param>
    public ExperimentFlags(Command command, bool solves)
    {
        this.command = command;
        command.Add(Input);
        command.Add(AsJson);
        command.Add(set);
        foreach (var key in Key.Of(typeof(MarketSettings)).Where(key => !FileKeys.Contains(key.Name)))
        {
            var isCount = key.Property.PropertyType == typeof(double?);
            Add(
                $"--{JsonFields.Spelling(key.Name)}",
                $"market.{key.Name}",
                key.Description,
                isCount ? TypedNumbers.Count : (_, text) => text
            );
        }

        if (solves)
        {
            const string Return = "A yearly return relative to the mean price, as in 7%, in place of the sample's.";
            const string Cost = "The cost of trading a share, without any tax, as in 0.25% or 25bp of the mean price.";
            const string Elasticity =
                "The elasticity of volume, as in -1: doubling the cost of a share then halves it.";
            const string Existing = "The tax that the volume already bears, as in 0.3% a side or buyer:0.2%.";
            const string Yield = "The yearly dividend yield, as in 3%, on which a tax's price effects rest.";
            Add("--expected-return", "calibration.expectedReturn", Return, TypedNumbers.Rate, SuspectReturn);
            Add("--cost", "calibration.proportionalCost", Cost, TypedNumbers.Rate, SuspectCost);
            Add("--elasticity", "calibration.volumeElasticity", Elasticity, TypedNumbers.Elasticity);
            Add(ExistingTaxFlag, "calibration.existingTax", Existing, TypedNumbers.Tax, SuspectCost);
            Add("--dividend-yield", "calibration.dividendYield", Yield, TypedNumbers.Rate, SuspectYield);
            command.Add(tax);
            command.Add(crossSection);
        }
    }

    public Argument<string> Input { get; } =
        new("file")
        {
            Description = "An experiment (.json), a price file, a folder of price files, or - for standard input.",
        };

    public Option<bool> AsJson { get; } =
        new("--json") { Description = "Prints the JSON document alone. Logs and progress go to standard error." };

    /// <summary>Splits path=value.</summary>
    public static (string Path, string Value) Assignment(string text, string flag) =>
        text.Split('=', 2) is [{ Length: > 0 } path, var value]
            ? (path.Trim(), value)
            : throw new InputError(
                $"{flag} {text}",
                "It is not of the form path=value.",
                $"Write, for example, {flag} stages.finite-horizon.horizon=252."
            );

    public Experiment Read(ParseResult arguments, ILogger log)
    {
        var document = ExperimentDocument.Open(InputPath(arguments));
        foreach (var shortcut in shortcuts)
        {
            if (arguments.GetValue(shortcut.Option) is { } text)
            {
                var flag = shortcut.Option.Name;
                document.Set(shortcut.Path, shortcut.Parse(flag, text));
                document.Flags[shortcut.Path] = $"{flag} ({shortcut.Path})";
                WarnIfSuspect(log, flag, text, shortcut.Suspect);
            }
        }

        // A --set may change the tax stage, or replace the stages, so the rates are set both before and after.
        var rates = command.Options.Contains(tax) ? arguments.GetValue(tax) : null;
        SetTax(document, rates ?? RatesForExistingTax(arguments, document));
        SetCrossSection(document, arguments);
        foreach (var (path, value) in (arguments.GetValue(set) ?? []).Select(text => Assignment(text, set.Name)))
        {
            document.Flags.Remove(
                document.Set(path, ExperimentDocument.IsPathKey(path) ? value : ExperimentText.Argument(value))
            );
        }

        SetCrossSection(document, arguments);
        if (SetTax(document, rates) is { } ratesPath)
        {
            document.Flags[ratesPath] = tax.Name;
            Array.ForEach(rates!.Split(','), rate => WarnIfSuspect(log, tax.Name, rate, SuspectCost));
        }

        return new Experiment(document);
    }

    private static void WarnIfSuspect(ILogger log, string flag, string text, double suspect)
    {
        if (TypedNumbers.Doubt(flag, text, suspect) is { } doubt)
        {
            log.LogWarning("Warning: {Doubt}", doubt);
        }
    }

    private static bool HasType(JsonNode? stage, string type) =>
        type.Equals(Json.String(stage.At("type")), StringComparison.OrdinalIgnoreCase);

    /// <summary>The place of the first stage of a type, which it adds if there is none.</summary>
    private static int PlaceOf(JsonArray stages, string type)
    {
        if (!stages.Any(stage => HasType(stage, type)))
        {
            stages.Add(ExperimentText.Argument($$"""{ "type": "{{type}}" }"""));
        }

        return stages.ToList().FindIndex(stage => HasType(stage, type));
    }

    private void SetCrossSection(ExperimentDocument document, ParseResult arguments)
    {
        var isTyped = command.Options.Contains(crossSection) && arguments.GetValue(crossSection);
        if (isTyped && document.Root["stages"] is JsonArray stages)
        {
            PlaceOf(stages, "cross-section");
        }
    }

    /// <summary>An existing tax that is typed, with no tax stage to study it, is compared with none.</summary>
    private string? RatesForExistingTax(ParseResult arguments, ExperimentDocument document)
    {
        var existing = shortcuts.Find(shortcut => shortcut.Option.Name == ExistingTaxFlag);
        var isTyped = existing is not null && arguments.GetValue(existing.Option) is not null;
        return isTyped && document.Root["stages"] is JsonArray stages && !stages.Any(stage => HasType(stage, "tax"))
            ? "0"
            : null;
    }

    private void Add(
        string flag,
        string path,
        string description,
        Func<string, string, JsonNode?> parse,
        double suspect = double.PositiveInfinity
    )
    {
        var option = new Option<string>(flag) { Description = description, HelpName = "VALUE" };
        command.Add(option);
        shortcuts.Add(new Shortcut(option, path, parse, suspect));
    }

    private string InputPath(ParseResult arguments)
    {
        var path = arguments.GetValue(Input)
            ?? throw new InputError(command.Name, "No file is given.", "Name an experiment or a price file.");
        return path.StartsWith("--", StringComparison.Ordinal) && !Path.Exists(path)
            ? throw new InputError(
                path,
                "There is no such option.",
                Suggestions.For(path, command.Options.Select(option => option.Name))
            )
            : path;
    }

    /// <summary>Gives the rates to the first tax stage, which it adds if there is none.</summary>
    /// <returns>The path that it set, if it did.</returns>
    private string? SetTax(ExperimentDocument document, string? rates)
    {
        if (rates is null || document.Root["stages"] is not JsonArray stages)
        {
            return null;
        }

        return document.Set($"stages.{PlaceOf(stages, "tax")}.rates", TypedNumbers.Rates(tax.Name, rates));
    }

    /// <summary>A flag that stands for one setting.</summary>
    /// <param name="Parse">Takes the flag and what was typed.</param>
    /// <param name="Suspect">The least plain value that was probably meant as a percentage.</param>
    private sealed record Shortcut(
        Option<string> Option,
        string Path,
        Func<string, string, JsonNode?> Parse,
        double Suspect
    );
}
