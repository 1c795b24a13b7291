using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Plugins;

/// <summary>A change of the tax or the cost on a known day, as an experiment states it.</summary>
public sealed record ChangeChoice : IValidatableObject
{
    /// <summary>The trading days that pass before it.</summary>
    [Range(0.0, HorizonModule.MostDays), Description("The trading days that pass before it. It holds from then on.")]
    public required double Day { get; init; }

    /// <summary>The tax that replaces the one before.</summary>
    [Description("The tax that replaces the one before.")]
    public TaxRates? Tax { get; init; }

    /// <summary>The multiple of the market's own cost, without any tax.</summary>
    [Range(1e-6, 1e6), Description("The multiple of the market's own cost that is paid. It leaves any tax alone.")]
    public double? CostMultiple { get; init; }

    /// <summary>The market with some changes, or as it is if there are none.</summary>
    public static Market Apply(IEnumerable<ChangeChoice>? choices, Market market) =>
        choices is null ? market : MarketModule.withChanges(choices.SelectMany(choice => choice.Changes()), market);

    /// <summary>Some changes in words, as in "a tax of 0.1% on each side after 10 days".</summary>
    public static string InWords(IEnumerable<ChangeChoice> choices) =>
        string.Join(", then ", choices.OrderBy(choice => choice.Day).Select(choice => choice.InWords()));

    /// <inheritdoc/>
    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext) =>
        Tax is null && CostMultiple is null ? [new("It changes nothing. Add \"tax\" or \"costMultiple\".")] : [];

    private IEnumerable<Change> Changes()
    {
        if (Tax is not null)
        {
            yield return ChangeModule.tax(Day, Tax);
        }

        if (CostMultiple is { } multiple)
        {
            yield return ChangeModule.costMultiple(Day, multiple);
        }
    }

    private string InWords()
    {
        string?[] parts =
        [
            Tax is null ? null
            : Tax.Mean == 0 ? "no tax"
            : $"a tax of {Words.Tax(Tax.Buyer, Tax.Seller)}",
            CostMultiple is null ? null : $"{Words.Exact(CostMultiple)} times the cost",
        ];
        return string.Join(" and ", parts.OfType<string>()) + (Day == 0 ? " at once" : $" after {Words.Days(Day)}");
    }
}
