using AssetPricing;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Stages.Uncertainty;

/// <summary>One case, calibrated and solved again at each ratio and on each resample.</summary>
internal sealed class Repetitions(UncertaintySettings settings, StageContext context, CaseCalibration calibration)
{
    /// <summary>An interval from fewer resamples than this means nothing.</summary>
    private const int FewestResamples = 10;

    /// <summary>Resamples made of fewer blocks than this would hardly differ.</summary>
    private const int FewestBlocks = 5;

    private int done;

    private bool HasPrices => context.Prices.Count > 0;

    public StageResult<UncertaintyResult> Run()
    {
        var ratios = context.Map(settings.Ratios, ratio =>
        {
            Advance();
            return Solve(calibration.Figures, ratio, withTax: true);
        });
        var result = new UncertaintyResult { Horizon = settings.Horizon, Ratios = ratios };
        result = new Assumptions(settings, context, calibration).AddTo(result);
        List<ResultTable> tables =
        [
            UncertaintyPresentation.RatiosTable(ratios),
            .. AssumptionPresentation.CsvTables(result),
        ];
        return HasPrices
            ? Bootstrap(result, tables)
            : new(result)
            {
                Message = "The market has no price file to resample, so there are no intervals.",
                Tables = tables,
            };
    }

    private StageResult<UncertaintyResult> Bootstrap(UncertaintyResult result, List<ResultTable> tables)
    {
        var blockLength = Math.Clamp((context.Prices.Count - 1) / FewestBlocks, 1, settings.BlockLength);
        bool IsUsable(MarketFigures figures) => figures.MeanReturn > 0 || calibration.ReturnIsStated;
        var resamples = context.Map(Enumerable.Range(0, settings.Resamples), index =>
        {
            var figures = calibration.Resample(blockLength, index);
            Advance();
            return (Figures: figures, Outcome: IsUsable(figures) ? TrySolve(figures) : null);
        });
        var usable = resamples.Count(resample => IsUsable(resample.Figures));
        var solved = resamples.Select(resample => resample.Outcome).OfType<RatioOutcome>().ToList();
        var unsolved = usable - solved.Count;
        result = result with
        {
            Resamples = settings.Resamples,
            BlockLength = blockLength,
            Level = settings.Level,
            NonPositiveResamples = resamples.Count(resample => resample.Figures.MeanReturn <= 0),
            UnsolvedResamples = unsolved,
        };

        // More unsolved resamples than fit in one tail could move an end of the interval anywhere.
        if (solved.Count < FewestResamples || unsolved > usable * (1 - settings.Level) / 2)
        {
            var remedy =
                unsolved == 0
                    ? "State calibration.expectedReturn, or ask for more resamples."
                    : "Shorten the horizon, or raise the tolerance.";
            var message =
                $"Only {solved.Count} of {settings.Resamples} resamples had a positive mean return "
                + $"and could be solved. {remedy}";
            return new(result)
            {
                Status = StageStatus.NotConverged,
                Message = message,
                Tables = tables,
            };
        }

        return new(result with { Intervals = Intervals(solved) })
        {
            Tables = [.. tables, UncertaintyPresentation.ResamplesTable(solved)],
        };
    }

    private Outcomes<Interval> Intervals(List<RatioOutcome> resampled)
    {
        var estimate = Solve(calibration.Figures, calibration.Settings.RiskAversionRatio);
        Interval Of(Func<RatioOutcome, double> value)
        {
            var (low, high) = SeriesStatistics.Interval(resampled.Select(value), settings.Level);
            return new Interval(value(estimate), low, high);
        }

        return new Outcomes<Interval>
        {
            MeanReturn = Of(outcome => outcome.MeanReturn),
            Volatility = Of(outcome => outcome.Volatility),
            RiskAversion = Of(outcome => outcome.RiskAversion),
            Endowment = Of(outcome => outcome.Endowment),
            CostScale = Of(outcome => outcome.CostScale),
            Turnover = Of(outcome => outcome.Turnover),
            ReturnStd = Of(outcome => outcome.ReturnStd),
            WelfareLoss = Of(outcome => outcome.WelfareLoss),
            PriceAdjustment = Of(outcome => outcome.PriceAdjustment),
            VolatilityAdjustment = Of(outcome => outcome.VolatilityAdjustment),
            LiquidityPremium = Of(outcome => outcome.LiquidityPremium),
        };
    }

    private RatioOutcome? TrySolve(MarketFigures figures) =>
        ModelResults.Attempt(() => Solve(figures, calibration.Settings.RiskAversionRatio)).Value;

    private void Advance()
    {
        var total = settings.Ratios.Length + (HasPrices ? settings.Resamples : 0);
        context.ReportProgress((double)Interlocked.Increment(ref done) / total);
    }

    private RatioOutcome Solve(MarketFigures figures, double ratio, bool withTax = false)
    {
        var assumed = TargetsModule.withRiskAversionRatio(ratio, calibration.Settings);
        var fit = context.Recalibrated(figures, assumed, calibration.VolumeElasticity);
        var longRun = fit.SolveLongRun(fit.Cost);
        var finite = fit.SolveFiniteHorizon(new() { Horizon = settings.Horizon, Tolerance = settings.Tolerance });
        return new RatioOutcome
        {
            RiskAversionRatio = ratio,
            MeanReturn = Frictionless.expectedReturn(fit.Economy, 0),
            Volatility = fit.Economy.Volatility,
            RiskAversion = fit.Economy.Agents[0].RiskAversion,
            Endowment = fit.Economy.Agents[0].Endowment,
            CostScale = fit.CostScale,
            Turnover = longRun.Turnover,
            ReturnStd = longRun.ReturnStd,
            WelfareLoss = longRun.WelfareLoss,
            PriceAdjustment = finite.Initial!.PriceAdjustment,
            VolatilityAdjustment = finite.Initial.VolatilityAdjustment,
            LiquidityPremium = finite.LiquidityPremium!.Value,
            Equilibrium = withTax && fit.NeedReversion > 0 ? settings.AddTax(fit).Prices.Equilibrium : null,
        };
    }
}
