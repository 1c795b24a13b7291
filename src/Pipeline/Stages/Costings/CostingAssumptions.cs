using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>Gives a costing what the stage assumes, and refuses a setting that would have no effect.</summary>
internal static class CostingAssumptions
{
    public static Costing Apply(AssumedSettings settings, StageContext context, Designs designs, Costing costing)
    {
        // Where an average stock is calibrated too, the calibration's settings still hold for that.
        if (context.Calibration is null)
        {
            RefuseOverridden(settings, costing.Targets);
        }

        costing = CostingModule.withLaw(designs.Today, costing);
        costing = CostingModule.withElasticityMultiple(settings.ElasticityMultiple, costing);
        if (settings.Traders is { } traders)
        {
            costing = CostingModule.withTraders(traders.Select(kind => kind.Kind()), costing);
        }

        if (settings.IntradayShare is { } share)
        {
            costing = CostingModule.withIntradayShare(share, costing);
        }

        if (settings is CostingSettings { Receipts: { } yearly })
        {
            costing = CostingModule.withReceipts(context.InUnitOfPrices(yearly) / context.DaysPerYear, costing);
        }

        var statesIntraday = designs.Proposals.Append(designs.Today).Any(design => design.Intraday is not null);
        if (statesIntraday && !costing.Traders.Any(kind => kind.IsIntraday))
        {
            throw new SettingError(
                "traders",
                "An intraday rate is stated, but no kind of trader is intraday.",
                "Mark one with \"intraday\": true, or leave the rate out."
            );
        }

        CostingModule.receiptsMultiple(costing).OrFail();
        return costing;
    }

    private static void RefuseOverridden(AssumedSettings settings, Targets targets)
    {
        if (settings.Traders is not null && targets.Elasticity is not null)
        {
            throw new SettingError(
                "traders",
                "They have their own elasticities, so --elasticity (calibration.volumeElasticity) would have no "
                    + "effect.",
                "Leave that out. --elasticity-multiple scales theirs."
            );
        }

        if (settings.Existing is { } law && targets.ExistingTax.Mean > 0 && !law.Rates.Equals(targets.ExistingTax))
        {
            throw new SettingError(
                "existing",
                "It states today's law, and --existing-tax (calibration.existingTax) states another.",
                "Leave out one of the two."
            );
        }
    }
}
