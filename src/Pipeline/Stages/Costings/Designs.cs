using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Today's law and the proposals, with the stage's own settings filled in where they state none.</summary>
internal sealed class Designs
{
    private readonly AssumedSettings settings;
    private readonly Costing costing;
    private readonly StageContext context;

    public Designs(AssumedSettings settings, DesignChoice[] rates, StageContext context, Costing costing)
    {
        var existingTax = costing.Targets.ExistingTax;
        this.costing = costing;
        this.settings = settings;
        this.context = context;
        var law = settings.Existing ?? new DesignChoice { Buyer = existingTax.Buyer, Seller = existingTax.Seller };

        // The stage's intraday rate neither makes a tax where there is none today, nor outlives an abolition.
        Today = Complete(law, "existing", takesIntraday: law.Rates.Mean > 0);
        Proposals =
        [
            .. rates.Select(
                (own, index) => Complete(own, $"rates.{index}", takesIntraday: own.Rates.Mean > 0 || !Taxes(Today))
            ),
        ];
        RefuseUnused(Taxes(Today) ? [law, .. rates] : rates);
    }

    public TaxDesign Today { get; }

    public TaxDesign[] Proposals { get; }

    public static bool Taxes(TaxDesign design) => design.Rates.Mean > 0 || design.Intraday?.Value.Mean > 0;

    private TaxDesign Complete(DesignChoice stated, string key, bool takesIntraday)
    {
        var isForecast = settings is CostingSettings { Forecast: not null } && key != "existing";
        if (stated.PhaseIn is { } shares && !(isForecast && shares.All(share => share is >= 0 and <= 1)))
        {
            throw new SettingError(
                $"{key}.phaseIn",
                isForecast
                    ? "A share is not from 0 to 1."
                    : "It would have no effect, except on a proposal in a forecast.",
                isForecast ? "Write half the change as 0.5." : "Leave it out, or add a forecast, as with --years 5."
            );
        }

        var exempt = (stated.Exempt ?? settings.Exempt).Select(name =>
            context.Stocks!.Find(name, stated.Exempt is null ? "exempt" : $"{key}.exempt").Name
        );
        var threshold = context.InUnitOfPrices(stated.TaxedAbove ?? settings.TaxedAbove ?? 0);
        var design = TaxDesignModule.withExempt(exempt, TaxDesignModule.ofRates(stated.Rates));
        design = TaxDesignModule.withThreshold(threshold, design);
        if (TaxDesignModule.check([.. costing.Stocks], design) is { IsError: true, ErrorValue: var error })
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
