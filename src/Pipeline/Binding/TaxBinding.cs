using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;

namespace AssetPricing.Pipeline.Binding;

/// <summary>A tax in an experiment: a number that each side pays, or the buyer's and the seller's rates.</summary>
internal static class TaxBinding
{
    public static TaxRates Bind(Binder binder, JsonNode? node, string path)
    {
        if (node is JsonObject { Count: > 0 })
        {
            var sides = binder.Bind<Sides>(node, path);
            return new TaxRates(sides.Buyer, sides.Seller);
        }

        return Json.Number(node) is >= 0 and < 1 and var rate
            ? new TaxRates(rate, rate)
            : throw binder.Wrong(
                node,
                path,
                "It must be a fraction of the price, at least 0 and below 1, that each side pays: 0.001 is 0.1%. "
                    + """In an experiment it may also be { "buyer": 0.002, "seller": 0 }."""
            );
    }

    public static JsonNode Write(TaxRates rates) =>
        rates.Buyer == rates.Seller
            ? rates.Buyer
            : new JsonObject { ["buyer"] = rates.Buyer, ["seller"] = rates.Seller };

    internal sealed class Sides
    {
        [Range(0.0, 1.0, MaximumIsExclusive = true), Description("The fraction of the price that the buyer pays.")]
        public double Buyer { get; init; }

        [Range(0.0, 1.0, MaximumIsExclusive = true), Description("The fraction of the price that the seller pays.")]
        public double Seller { get; init; }
    }
}
