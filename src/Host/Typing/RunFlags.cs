using System.CommandLine;
using AssetPricing.Pipeline.Experiments;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Typing;

/// <summary>The flags that add stages to an experiment, and the one cost of a market as a whole.</summary>
internal sealed class RunFlags : IStageFlags
{
    private readonly Option<string> tax = new("--tax")
    {
        Description = "Adds a tax stage at these rates on each purchase and sale, as in 0.1%,20bp or buyer:0.2%.",
        HelpName = "RATES",
    };

    private readonly Option<bool> crossSection = new("--cross-section")
    {
        Description = "Adds a cross-section stage: each stock's liquidity premium, with a panel solved together.",
    };

    public IEnumerable<Shortcut> Shortcuts { get; } =
    [
        new(
            "--cost",
            "calibration.proportionalCost",
            "The cost of trading a share, without any tax, as in 0.25% or 25bp of the mean price.",
            TypedNumbers.Rate,
            Shortcut.SuspectCost
        ),
    ];

    public IEnumerable<Option> Options => [tax, crossSection];

    public void Apply(ExperimentDocument document, ParseResult arguments, bool isFinal, ILogger log)
    {
        // An experiment that only costs a tax has no average stock, on which to add the stage tax.
        var isCosting = StageList.OfType(document, "costing").Any() && !StageList.OfType(document, "tax").Any();
        if (!isCosting || arguments.GetValue(tax) is not null)
        {
            StageList.SetRates(document, "tax", tax, arguments, isFinal, log);
        }

        if (arguments.GetValue(crossSection))
        {
            StageList.Ensure(document, "cross-section");
        }
    }
}
