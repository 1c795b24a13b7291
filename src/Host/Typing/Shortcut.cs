using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>A flag that stands for one setting.</summary>
/// <param name="parse">Takes the flag and what was typed. Without it, the setting is that text.</param>
/// <param name="suspect">The least plain value that was probably meant as a percentage.</param>
internal sealed class Shortcut(
    string flag,
    string path,
    string description,
    Func<string, string, JsonNode?>? parse = null,
    double suspect = double.PositiveInfinity
)
{
    public const string ExistingTax = "--existing-tax";

    /// <summary>A tax or a cost of 5% of the price is far beyond any real one.</summary>
    public const double SuspectCost = 0.05;

    public Option<string> Option { get; } = new(flag) { Description = description, HelpName = "VALUE" };

    /// <summary>Warns of each plain value in a list that was probably meant as a percentage.</summary>
    public static void WarnIfSuspect(ILogger log, string flag, string text, double suspect)
    {
        var doubts = text.Split(',').Select(item => TypedNumbers.PercentWarning(flag, item, suspect));
        foreach (var doubt in doubts.OfType<string>())
        {
            log.LogWarning("Warning: {Doubt}", doubt);
        }
    }

    public void Apply(ExperimentDocument document, ParseResult arguments, ILogger log)
    {
        if (arguments.GetValue(Option) is { } text)
        {
            document.Flags[document.Set(path, parse is null ? text : parse(flag, text))] = $"{flag} ({path})";
            WarnIfSuspect(log, flag, text, suspect);
        }
    }
}
