namespace AssetPricing.Plugins;

/// <summary>How a case was calibrated. It can be repeated on other figures, or under other assumptions.</summary>
public sealed class CaseCalibration
{
    private readonly Lazy<Sample> sample;
    private readonly Market market;
    private readonly long seed;

    internal CaseCalibration(Market market, IReadOnlyList<PriceRow> prices, double daysPerRow, long seed)
    {
        this.market = market;
        this.seed = seed;
        sample = new(() =>
            prices.Count > 1
                ? new Sample(
                    [.. prices.Select(row => row.Price)],
                    [.. prices.Select(row => row.Volume ?? double.NaN)],
                    daysPerRow
                )
                : throw new InvalidOperationException("The market has no prices to resample.")
        );
    }

    /// <summary>The figures that the case matches.</summary>
    public MarketFigures Figures => First.Figures;

    /// <summary>What it assumes, such as the cost of a share and the ratio of risk aversions.</summary>
    public Targets Settings => First.Targets;

    /// <summary>Whether the experiment states an expected return, which then replaces any figures' own.</summary>
    public bool ReturnIsStated => First.Targets.Values.ExpectedReturn is not null;

    /// <summary>The elasticity of volume that it matches, if the experiment states one.</summary>
    public double? VolumeElasticity => First.Targets.Elasticity?.Value;

    private Fit First => market.Values.Fit.Value;

    /// <summary>The market that the same rules give for other figures and assumptions.</summary>
    /// <exception cref="ModelFailure">They cannot be matched.</exception>
    public Market Repeat(MarketFigures figures, Targets settings) => Fit(figures, settings, VolumeElasticity);

    /// <summary>The figures of one circular block resample of the prices. An index always gives the same one.</summary>
    public MarketFigures Resample(int blockLength, int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(blockLength);
        return sample.Value.Resample(Figures, blockLength, seed, index);
    }

    /// <summary>Calibrates to any figures, settings and elasticity.</summary>
    internal Market Fit(MarketFigures figures, Targets settings, double? elasticity)
    {
        if (
            figures.Equals(Figures)
            && (settings.ShareCost, settings.RiskAversionRatio) == (Settings.ShareCost, Settings.RiskAversionRatio)
            && elasticity == VolumeElasticity
        )
        {
            return market;
        }

        var targets = TargetsModule.withShareCost(settings.ShareCost, First.Targets);
        targets = TargetsModule.withRiskAversionRatio(settings.RiskAversionRatio, targets);
        targets = elasticity is { } stated
            ? TargetsModule.withElasticity(stated, targets)
            : TargetsModule.withPermanentNeeds(targets);
        return MarketModule.recalibrate(targets, figures, market).OrFail();
    }
}
