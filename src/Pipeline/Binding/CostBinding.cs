using System.ComponentModel;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Binding;

/// <summary>Where each stock's cost comes from, in an experiment: a word, one number for all, or a column.</summary>
internal static class CostBinding
{
    public const string Estimate = "estimate";

    public static CostChoice Bind(Binder binder, JsonNode? node, string path) =>
        node switch
        {
            JsonObject => new CostChoice { Column = binder.Bind<FromColumn>(node, path).Column },
            _ when Json.Number(node) is > 0 and < 1 and var fraction => new CostChoice { Fraction = fraction },
            _ when Estimate.Equals(Json.String(node), StringComparison.OrdinalIgnoreCase) => CostChoice.Estimate,
            _ => throw binder.Wrong(
                node,
                path,
                "It must be a fraction of the price, above 0 and below 1, that one side pays: 0.0005 is 5 bp. "
                    + """In an experiment it may also be "estimate", or { "column": "Cost" }."""
            ),
        };

    internal sealed class FromColumn
    {
        [Description("The column that has each stock's cost, as a fraction of the price.")]
        public required string Column { get; init; }
    }
}
