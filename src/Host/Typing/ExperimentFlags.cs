using System.CommandLine;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>A command's experiment or price file, and the flags that change it.</summary>
internal sealed class ExperimentFlags
{
    /// <summary>A return of 100% a year is far beyond any real one, and so is a dividend yield of 50%.</summary>
    private const double SuspectReturn = 1;
    private const double SuspectYield = 0.5;

    private static readonly string[] FileKeys = ["file", "source", "meanPrice", "meanReturn", "volatility"];

    private readonly Command command;
    private readonly IStageFlags? stages;
    private readonly List<Shortcut> shortcuts = [];
    private readonly HorizonFlag horizon = new();

    private readonly Option<string[]> set = new("--set")
    {
        Description = "Changes a setting, as in stages.finite-horizon.horizon=252. Repeatable.",
        HelpName = "PATH=VALUE",
    };

    /// <param name="stages">The flags that shape its stages. Null if the command only reads the market.</param>
    public ExperimentFlags(Command command, IStageFlags? stages)
    {
        this.command = command;
        this.stages = stages;
        command.Add(Input);
        command.Add(AsJson);
        command.Add(set);
        foreach (var key in Key.Of(typeof(MarketSettings)).Where(key => !FileKeys.Contains(key.Name)))
        {
            var isCount = key.Property.PropertyType == typeof(double?);
            var flag = $"--{JsonFields.Spelling(key.Name)}";
            shortcuts.Add(new(flag, $"market.{key.Name}", key.Description, isCount ? TypedNumbers.Count : null));
        }

        shortcuts.AddRange(stages is null ? [] : [.. CalibrationShortcuts(), .. stages.Shortcuts]);
        shortcuts.ForEach(shortcut => command.Add(shortcut.Option));
        foreach (var option in stages?.Options.Append(horizon.Option) ?? [])
        {
            command.Add(option);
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

    /// <param name="withoutFile">
    /// If no file need be given: what to call the empty experiment that takes its place.
    /// </param>
    public Experiment Read(ParseResult arguments, Catalog catalog, ILogger log, string? withoutFile = null)
    {
        var document =
            withoutFile is not null && arguments.GetValue(Input) is null
                ? ExperimentDocument.Of(withoutFile, Environment.CurrentDirectory, Json.Lenient())
                : ExperimentDocument.Open(InputPath(arguments));
        stages?.SetDefaults(document);
        shortcuts.ForEach(shortcut => shortcut.Apply(document, arguments, log));

        // A --set may change a stage that a flag adds, or replace the stages, so those are set both before and after.
        stages?.Apply(document, arguments, isFinal: false, log);
        horizon.Apply(document, arguments, catalog, isFinal: false, log);
        foreach (var (path, value) in (arguments.GetValue(set) ?? []).Select(text => Assignment(text, set.Name)))
        {
            var node = ExperimentDocument.IsPathKey(path) ? value : ExperimentText.Argument(value);
            document.Flags.Remove(document.Set(path, node));
        }

        stages?.Apply(document, arguments, isFinal: true, log);
        horizon.Apply(document, arguments, catalog, isFinal: true, log);
        return new Experiment(document);
    }

    private static Shortcut[] CalibrationShortcuts()
    {
        const string Return = "A yearly return relative to the mean price, as in 7%, in place of the sample's.";
        const string Elasticity = "The elasticity of volume, as in -1: doubling the cost of a share then halves it.";
        const string Existing = "The tax that the volume already bears, as in 0.3% a side or buyer:0.2%.";
        const string Exempt = "The share of the volume that pays no tax, as in 40%.";
        const string Yield = "The yearly dividend yield, as in 3%, on which a tax's price effects rest.";
        const string Holding = "The years for which a holder keeps a stock, for a tax's capitalised price effect.";
        return
        [
            new("--expected-return", "calibration.expectedReturn", Return, TypedNumbers.Rate, SuspectReturn),
            new("--elasticity", "calibration.volumeElasticity", Elasticity, TypedNumbers.Elasticity),
            new(Shortcut.ExistingTax, "calibration.existingTax", Existing, TypedNumbers.Tax, Shortcut.SuspectCost),
            new("--exempt-share", "calibration.exemptShare", Exempt, TypedNumbers.Rate),
            new("--dividend-yield", "calibration.dividendYield", Yield, TypedNumbers.Rate, SuspectYield),
            new("--holding-period", "calibration.holdingPeriod", Holding, TypedNumbers.Count),
        ];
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
}
