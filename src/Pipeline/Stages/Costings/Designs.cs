using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Today's law and the proposals, with the stage's own settings filled in where they state none.</summary>
internal sealed class Designs
{
    private readonly CostingSettings settings;
    private readonly StageContext context;

    /// <param name="existingTax">The calibration's.</param>
    public Designs(CostingSettings settings, StageContext context, TaxRates existingTax)
    {
        this.settings = settings;
        this.context = context;
        var law = settings.Existing ?? new DesignChoice { Buyer = existingTax.Buyer, Seller = existingTax.Seller };

        // The stage's intraday rate neither makes a tax where there is none today, nor outlives an abolition.
        Today = Complete(law, "existing", takesIntraday: law.Rates.Mean > 0);
        Proposals =
        [
            .. settings.Rates.Select(
                (own, index) => Complete(own, $"rates.{index}", takesIntraday: own.Rates.Mean > 0 || !Taxes(Today))
            ),
        ];
        RefuseUnused(Taxes(Today) ? [law, .. settings.Rates] : settings.Rates);
    }

    public TaxDesign Today { get; }

    public TaxDesign[] Proposals { get; }

    public static bool Taxes(TaxDesign design) => design.Rates.Mean > 0 || design.Intraday?.Value.Mean > 0;

    private TaxDesign Complete(DesignChoice stated, string key, bool takesIntraday)
    {
        var exempt = (stated.Exempt ?? settings.Exempt).Select(name =>
            context.Stocks!.Find(name, stated.Exempt is null ? "exempt" : $"{key}.exempt").Name
        );
        var threshold = context.InUnitOfPrices(stated.TaxedAbove ?? settings.TaxedAbove ?? 0);
        var design = TaxDesignModule.withExempt(exempt, TaxDesignModule.ofRates(stated.Rates));
        design = TaxDesignModule.withThreshold(threshold, design);
        var stocks = context.Stocks!.Listed.Select(stock => context.Stocks.Trading(stock, settings.Cost));
        if (TaxDesignModule.check([.. stocks], design) is { IsError: true, ErrorValue: var error })
        {
            throw new SettingError(stated.TaxedAbove is null ? "taxedAbove" : key, error.Message, error.Remedy);
        }

        return (stated.Intraday ?? (takesIntraday ? settings.Intraday : null)) is { } intraday
            ? TaxDesignModule.withIntraday(intraday, design)
            : design;
    }

    private void RefuseUnused(DesignChoice[] designs)
    {
        (string Key, bool IsStated, Func<DesignChoice, object?> Own)[] shared =
        [
            ("intraday", settings.Intraday is not null, design => design.Intraday),
            ("exempt", settings.Exempt.Length > 0, design => design.Exempt),
            ("taxedAbove", settings.TaxedAbove is not null, design => design.TaxedAbove),
        ];
        foreach (var (key, isStated, own) in shared)
        {
            if (isStated && designs.All(design => own(design) is not null))
            {
                throw new SettingError(
                    key,
                    "It would have no effect, since every design states its own.",
                    "Leave it out here, or in the designs that it is meant for."
                );
            }
        }
    }
}
