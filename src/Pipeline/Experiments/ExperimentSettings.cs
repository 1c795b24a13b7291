using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

internal sealed class ExperimentSettings
{
    [Range(1, int.MaxValue), Description("The version of this format.")]
    public int FormatVersion { get; init; } = Json.FormatVersion;

    [Description("Heads the report.")]
    public string? Title { get; init; }

    [Description("Fixes every random number.")]
    public long Seed { get; init; } = 1;

    [Description("The stock to calibrate to: a price file, a plug-in's data source, or its figures.")]
    public MarketSettings? Market { get; init; }

    [Description("What the calibration assumes.")]
    public CalibrationOptions? Calibration { get; init; }

    [Description("The parameters themselves, in place of a market.")]
    public EconomySettings? Economy { get; init; }

    [Length(1, 1000), OneOf(OfferKind.Cost)]
    [Description("The trading costs to compare. By default: proportional, powers 1.125 and 1.5, and quadratic.")]
    public JsonObject[] Costs { get; init; } = [];

    [Length(0, 1000), OneOf(OfferKind.Stage)]
    [Description("What to compute for each cost. By default: long-run, simulate, and finite-horizon at 20 days.")]
    public JsonObject[] Stages { get; init; } = [];
}
