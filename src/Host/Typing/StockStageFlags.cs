using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>The flags and the defaults of an experiment whose one stage takes each stock as a market.</summary>
/// <param name="type">The stage.</param>
internal abstract class StockStageFlags(string type) : IStageFlags
{
    protected const string Stage = "stages.0";
    private const string CostFlag = "--cost";
    private const string SharedCost = "calibration.proportionalCost";
    private const string ColumnMark = "column:";
    private const string ReturnPath = "calibration.expectedReturn";
    private const double ExpectedReturn = 0.07;
    private const string Costs = """[{ "name": "power-1.5", "type": "power", "exponent": 1.5 }]""";

    public abstract IEnumerable<Shortcut> Shortcuts { get; }

    protected static Shortcut[] Assumptions() =>
        [
            new(
                CostFlag,
                $"{Stage}.cost",
                "Each stock's cost for one side: estimate, which is the default, one for all as in 5bp, or "
                    + "column:NAME.",
                Cost,
                Shortcut.SuspectCost
            ),
            new("--exempt", $"{Stage}.exempt", "Stocks that are not taxed, as in AIR,BNP.", Names),
            new(
                "--taxed-above",
                $"{Stage}.taxedAbove",
                "Taxes only stocks of at least this market value, as in 1bn. That is in pounds where prices are in "
                    + "pence.",
                TypedNumbers.Count
            ),
            new(
                "--intraday-rate",
                $"{Stage}.intraday",
                "The tax on trades that are undone within the day, as in 0 or seller:0.025%, under any existing tax "
                    + "too.",
                TypedNumbers.Tax,
                Shortcut.SuspectCost
            ),
            new(
                "--intraday-share",
                $"{Stage}.intradayShare",
                "The share of the observed volume that is intraday, as in 40%.",
                TypedNumbers.Rate
            ),
            new(
                "--elasticity-multiple",
                $"{Stage}.elasticityMultiple",
                "Multiplies the elasticity of every kind of trader. Past taxes allow 0.5 to 2.",
                TypedNumbers.Count
            ),
            new("--group-column", $"{Stage}.groupColumn", "The column that names each stock's group."),
        ];

    public virtual IEnumerable<Option> Options => [];

    /// <summary>An experiment keeps what it states, but of its stages only the first of this type.</summary>
    public void SetDefaults(ExperimentDocument document)
    {
        var own = StageList.OfType(document, type).FirstOrDefault();
        document.Set("stages", ExperimentText.Argument("[]"));
        document.Set(Stage, own?.DeepClone() ?? StageList.Bare(type));
        if (document.HasDefault("costs"))
        {
            document.Set("costs", ExperimentText.Argument(Costs));
        }

        if (document.Root.At(ReturnPath) is null)
        {
            document.Set(ReturnPath, ExpectedReturn);
        }
    }

    public virtual void Apply(ExperimentDocument document, ParseResult arguments, bool isFinal, ILogger log)
    {
        // The flag takes the place of the one cost that an experiment states for its other stages.
        if (!isFinal && arguments.GetValue<string>(CostFlag) is not null && document.Root.At(SharedCost) is not null)
        {
            document.Set(SharedCost, null);
        }
    }

    private static JsonNode? Cost(string flag, string text) =>
        text switch
        {
            _ when text.Equals(CostBinding.Estimate, StringComparison.OrdinalIgnoreCase) => text,
            _ when text.StartsWith(ColumnMark, StringComparison.OrdinalIgnoreCase) => Json.Lenient()
                .With([new("column", text[ColumnMark.Length..])]),
            ['{', ..] => ExperimentText.Argument(text),
            [var first, ..] when char.IsLetter(first) => throw TypedNumbers.Wrong(
                flag,
                text,
                $"Write {CostBinding.Estimate}, a cost for all stocks such as 5bp, or {ColumnMark}NAME."
            ),
            _ => TypedNumbers.Rate(flag, text),
        };

    protected static JsonArray Names(string flag, string text) =>
        Json.List(text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries));
}
