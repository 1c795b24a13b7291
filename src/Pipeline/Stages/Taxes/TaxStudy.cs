using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>One case, solved at each rate and along the tax's curve.</summary>
internal sealed class TaxStudy(TaxSettings settings, StageContext context)
{
    private readonly Market market = context.Market;

    /// <summary>What abolishing any existing tax would do.</summary>
    private readonly TaxEffect abolition = MarketModule.taxEffect(Tax.none, context.ValuedMarket).OrFail();

    public StageResult<TaxResult> Run()
    {
        // The market depends on the mean of the two sides' rates alone.
        var existing = context.ExistingTax;
        var rates = settings.Rates.Append(existing).Select(tax => tax.Mean).Prepend(0).Distinct().Order().ToList();
        var (attempts, curve, curveFailure) = SolveAll(rates);
        var rows = attempts.ToDictionary(attempt => attempt.Row.Rate, attempt => attempt.Row);
        TaxRow RowOf(TaxRates tax) =>
            rows[tax.Mean] with
            {
                BuyerRate = tax.Buyer,
                SellerRate = tax.Seller,
                QuoteShift = MarketModule.quoteShift(MarketModule.withTax(tax, market)).OrFail(),
            };

        TaxRow Compared(TaxRow row) => row with { Change = TaxChange.Between(rows[existing.Mean], row) };

        var isTaxed = existing.Mean > 0;
        var result = new TaxResult
        {
            Horizon = settings.Horizon,
            VolumeElasticity = context.VolumeElasticity(),
            ShareCost = context.ShareCost(),
            NeedReversion = context.NeedReversion,
            DividendYield = context.Perpetuity.DividendYield.Value,
            HoldingPeriod = context.Perpetuity.HoldingPeriod,
            RiskAversionRatio = context.Agents[1].RiskAversion / context.Agents[0].RiskAversion,
            RevenueMaximizingRate = curve?.MostRevenue?.Value.Rate,
            MaximumRevenue = curve?.MostRevenue?.Value.Revenue,
            OptimalRate = curve?.BestWelfare?.Value.Rate,
            MaximumNetWelfare = curve?.BestWelfare?.Value.NetWelfare,
            Untaxed = isTaxed ? Compared(rows[0]) : rows[0],
            Existing = isTaxed ? RowOf(existing) : null,
            Rows = [.. settings.Rates.Select(tax => Compared(RowOf(tax)))],
        };
        TaxRates[] taxes = [Tax.none, existing, .. settings.Rates];
        var table = TaxFigures.RatesTable(taxes.Distinct().OrderBy(tax => tax.Mean).Select(RowOf));
        var (status, message) = Outcome(attempts, curveFailure);
        return new(result)
        {
            Status = status,
            Message = message,
            Tables = curve is null ? [table] : [table, TaxFigures.CurveTable(curve)],
        };
    }

    private (StageStatus Status, string? Message) Outcome(Attempt[] attempts, ModelFailure? curveFailure)
    {
        var failed = attempts.Where(attempt => attempt.Failure is not null).ToList();
        if (failed is [{ Failure: { } first }, ..])
        {
            var failedRates = string.Join(", ", failed.Select(attempt => Words.Exact(attempt.Row.Rate)));
            return (first.Status, $"At the rates {failedRates}: {first.Message}");
        }

        if (curveFailure is null)
        {
            return (StageStatus.Ok, null);
        }

        // Permanent needs have no peak, so without their curve no result is missing.
        var status = context.NeedReversion > 0 ? curveFailure.Status : StageStatus.Ok;
        return (status, $"The curve of revenue and welfare was not traced: {curveFailure.Message}");
    }

    /// <summary>The curve and each rate, side by side.</summary>
    private (Attempt[] Attempts, TaxCurve? Curve, ModelFailure? CurveFailure) SolveAll(List<double> rates)
    {
        var attempts = new Attempt[rates.Count];
        (TaxCurve? Curve, ModelFailure? Failure) traced = default;
        List<Action> jobs =
        [
            () => traced = ModelResults.Attempt(() => Trace(rates[^1])),
            .. rates.Select<double, Action>((rate, index) => () => attempts[index] = Solve(rate)),
        ];
        var done = 0;
        context.Map(jobs, job =>
        {
            job();
            context.ReportProgress((double)Interlocked.Increment(ref done) / jobs.Count);
            return job;
        });
        return (attempts, traced.Curve, traced.Failure);
    }

    private TaxCurve? Trace(double atLeast) =>
        abolition.After.Turnover.Value > 0 ? MarketModule.taxCurve(atLeast, context.ValuedMarket).OrFail() : null;

    private Attempt Solve(double rate)
    {
        var row = new TaxRow { Rate = rate };
        try
        {
            var rates = rate == market.Tax.Mean ? market.Tax : Tax.onEachSide(rate);
            var effect = rate == 0 ? abolition : MarketModule.taxEffect(rates, context.ValuedMarket).OrFail();
            var taxed = effect.After;
            row = row with
            {
                Turnover = taxed.Turnover.Value,
                TotalTurnover = market.ExemptShare > 0 ? taxed.TotalTurnover.Value : null,
                Revenue = taxed.Revenue.Value,
                YearlyRevenue = taxed.Revenue.Value * context.DaysPerYear,
                WelfareLoss = taxed.WelfareLoss.Value,
                DeadweightLoss = abolition.NetWelfare.Value - effect.NetWelfare.Value,
            };

            var prices = context.PriceEffectsOf(rates, effect, settings.Tolerance);
            row = row with
            {
                Capitalised = prices.Capitalised,
                Equilibrium = prices.Equilibrium,
                PriceNote = prices.Failure?.Message,
            };

            var solved = context.SolveFiniteHorizon(
                new()
                {
                    Horizon = settings.Horizon,
                    Market = MarketModule.withTax(rates, market),
                    Tolerance = settings.Tolerance,
                }
            );
            row = row with
            {
                PriceAdjustment = solved.Initial?.PriceAdjustment,
                VolatilityAdjustment = solved.Initial?.VolatilityAdjustment,
                LiquidityPremium = solved.LiquidityPremium,
                ErrorEstimate = solved.ErrorEstimate,
                Warning = solved.Warning,
            };
            // A price effect that the model does not have is only noted. One that a solver missed fails the stage.
            return new Attempt(row, prices.Failure is { Status: StageStatus.NotConverged } missed ? missed : null);
        }
        catch (ModelFailure failure)
        {
            return new Attempt(row, failure);
        }
    }

    /// <summary>What was found at one rate before any failure.</summary>
    private sealed record Attempt(TaxRow Row, ModelFailure? Failure);
}
