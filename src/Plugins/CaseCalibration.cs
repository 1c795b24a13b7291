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
                ? new Sample([.. prices.Select(row => row.Price)], [.. prices.Select(row => row.Volume ?? double.NaN)], daysPerRow)
                : throw new InvalidOperationException("The market has no prices to resample.")
        );
    }

    /// <summary>The figures that the case matches.</summary>
    public MarketFigures Figures => First.Figures;

    /// <summary>The cost and the ratio of risk aversions that it assumes.</summary>
    public CalibrationSettings Settings => First.Targets.Values.Settings;

    /// <summary>Whether the experiment states an expected return, which then replaces any figures' own.</summary>
    public bool ReturnIsStated => First.Targets.Values.ExpectedReturn is not null;

    /// <summary>The elasticity of volume that it matches, if the experiment states one.</summary>
    public double? VolumeElasticity => First.Targets.Elasticity?.Value;

    private Fit First => market.Values.Fit.Value;

    /// <summary>
    /// The economy and cost, with any existing tax, that the same rules give for other figures and assumptions. For
    /// their κ too, use <see cref="StageContext.Recalibrated"/>.
    /// </summary>
    /// <exception cref="ModelFailure">They cannot be matched.</exception>
    public Calibrated Repeat(MarketFigures figures, CalibrationSettings settings)
    {
        var fitted = Fit(figures, settings, VolumeElasticity);
        return new Calibrated(fitted.Economy, fitted.TaxedCost, fitted.Values.Fit.Value.Cost.Scale);
    }

    /// <summary>The figures of one circular block resample of the prices. An index always gives the same one.</summary>
    public MarketFigures Resample(int blockLength, int index)
    {
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(blockLength);
        return sample.Value.Resample(Figures, blockLength, seed, index);
    }

    /// <summary>Calibrates to any figures, settings and elasticity.</summary>
    internal Market Fit(MarketFigures figures, CalibrationSettings settings, double? elasticity)
    {
        if (figures.Equals(Figures) && settings.Equals(Settings) && elasticity == VolumeElasticity)
        {
            return market;
        }

        var targets = TargetsModule.withShareCost(settings.ProportionalCost, First.Targets);
        targets = TargetsModule.withRiskAversionRatio(settings.RiskAversionRatio, targets);
        targets = elasticity is { } stated
            ? TargetsModule.withElasticity(stated, targets)
            : TargetsModule.withPermanentNeeds(targets);
        return MarketModule.recalibrate(targets, figures, market).OrFail();
    }
}
