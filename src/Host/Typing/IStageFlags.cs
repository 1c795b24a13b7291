using System.CommandLine;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>The flags with which a command chooses its stages.</summary>
internal interface IStageFlags
{
    /// <summary>Those that each stand for one setting.</summary>
    IEnumerable<Shortcut> Shortcuts { get; }

    /// <summary>The others.</summary>
    IEnumerable<Option> Options { get; }

    /// <summary>Gives the experiment the command's own defaults, before any flag counts.</summary>
    void SetDefaults(ExperimentDocument document) { }

    /// <summary>Adds or changes the stages.</summary>
    /// <param name="isFinal">False before the --set flags are applied, and true after.</param>
    void Apply(ExperimentDocument document, ParseResult arguments, bool isFinal, ILogger log);
}
