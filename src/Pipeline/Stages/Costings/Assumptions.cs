using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The whole market along the revenue curve, at each level of costs and each elasticity.</summary>
internal sealed class Assumptions
{
    public const string TableName = "curves";

    /// <summary>A curve has about so many rates, beside the proposals.</summary>
    private const int UsualSteps = 60;

    /// <summary>It reaches so many times the rate of the peak, which the other assumptions move by as much,</summary>
    private const double BeyondPeak = 4;

    /// <summary>and so many times the highest tax.</summary>
    private const double BeyondProposals = 2;

    /// <summary>No curve goes beyond half the price on each side, which is all of it on one.</summary>
    private const double HighestRate = 0.5;

    /// <summary>Published estimates of revenue take elasticities from the first of these to the last.</summary>
    private static readonly double[] Elasticities = [-0.75, -1, -1.25, -1.5];

    private static readonly double[] CostLevels = [0.5, 0.75, 1, 1.5, 2];
    private static readonly double[] RoundSteps = [1, 2, 2.5, 5, 10];

    private readonly double daysPerYear;
    private readonly double? ownElasticity;
    private readonly List<string> notes = [];
    private readonly List<(double Rate, CostingScenario Scenario)> points = [];

    /// <param name="costing">The central assumptions.</param>
    /// <param name="proposals">The taxes that the curves must pass through.</param>
    /// <param name="context">The stage's.</param>
    /// <param name="share">The share of the stage's progress that this is.</param>
    public Assumptions(Costing costing, TaxRates[] proposals, StageContext context, double share)
    {
        daysPerYear = context.DaysPerYear;
        ownElasticity = costing.Targets.Elasticity?.Value;
        List<double> asked = [costing.Targets.ExistingTax.Mean, .. proposals.Select(tax => tax.Mean)];

        // Without an answer at these there is no result. All else may be left out, with a note.
        asked.ForEach(rate => CostingModule.pointAt(rate, costing).OrFail());
        Peak = Attempt("The peak of revenue", () => CostingModule.peak(costing).OrFail()?.Value);
        var rates = Rates(asked, TradedStockModule.meanShareCost(costing.Stocks));

        // Under an existing tax each elasticity takes several calibrations, so it gets only those of the range.
        double[] usual = asked[0] > 0 ? [Elasticities[0], Elasticities[^1]] : Elasticities;
        List<double?> elasticities = [.. usual.Cast<double?>().Append(ownElasticity).Distinct()];
        elasticities.Sort((one, other) => Nullable.Compare(-one, -other));
        var done = 0;
        var traced = context.Map(elasticities, elasticity =>
        {
            var curves = Trace(costing, elasticity, rates);
            context.ReportProgress(share * Interlocked.Increment(ref done) / elasticities.Count);
            return curves;
        });
        points.AddRange(traced.SelectMany(curves => curves.Points));
        notes.AddRange(traced.Select(curves => curves.Note).OfType<string>());
    }

    public CostingPoint? Peak { get; }

    public IReadOnlyList<string> Notes => notes;

    /// <summary>
    /// One tax at half, once and twice the costs, and at the stated, weakest and strongest elasticities.
    /// </summary>
    public List<CostingScenario> Range(TaxRates tax)
    {
        double[] levels = [CostLevels[0], 1, CostLevels[^1]];
        double?[] elasticities = [Elasticities[0], ownElasticity, Elasticities[^1]];
        return
        [
            .. from point in points
            where point.Rate == tax.Mean
            where levels.Contains(point.Scenario.CostLevel) && elasticities.Contains(point.Scenario.VolumeElasticity)
            select point.Scenario,
        ];
    }

    public ResultTable Table() =>
        ResultTable.Of(
            TableName,
            points,
            (Quantities.VolumeElasticity, point => point.Scenario.VolumeElasticity),
            (CostLevel, point => point.Scenario.CostLevel),
            (MeanRate, point => point.Rate),
            (Revenue, point => point.Scenario.YearlyRevenue),
            (VolumeChange, point => point.Scenario.VolumeChange),
            (Quantities.CapitalisedPriceChange, point => point.Scenario.PriceChange)
        );

    /// <summary>Round rates from zero on, and those that were asked for.</summary>
    private List<double> Rates(List<double> asked, double shareCost)
    {
        var reach = Math.Max(BeyondPeak * (Peak?.Rate ?? shareCost), BeyondProposals * asked.Max());
        var rough = Math.Min(reach, HighestRate) / UsualSteps;
        var power = Math.Pow(10, Math.Floor(Math.Log10(rough)));
        var step = power * Array.Find(RoundSteps, round => round * power >= rough);
        var even = Enumerable.Range(0, (int)(UsualSteps * rough / step) + 1).Select(index => index * step);

        // A rate that was asked for takes the place of a step that differs from it only by rounding.
        return
        [
            .. asked.Concat(even.Where(rate => asked.TrueForAll(own => (float)own != (float)rate))).Distinct().Order(),
        ];
    }

    private (List<(double, CostingScenario)> Points, string? Note) Trace(
        Costing costing,
        double? elasticity,
        List<double> rates
    )
    {
        var responding = elasticity is { } stated ? CostingModule.withElasticity(stated, costing) : costing;
        var found = new List<(double, CostingScenario)>();
        string? note = null;
        foreach (var level in CostLevels)
        {
            var scaled = CostingModule.withCostLevel(level, responding).OrFail();
            try
            {
                rates.ForEach(rate => found.Add((rate, Scenario(CostingModule.pointAt(rate, scaled).OrFail(), level))));
            }
            catch (ModelFailure failure)
            {
                note ??= $"The curves with {Responding(elasticity)} are not complete. {failure.Message}";
            }
        }

        return (found, note);

        CostingScenario Scenario(CostingPoint point, double level) =>
            new()
            {
                CostLevel = level,
                VolumeElasticity = elasticity,
                YearlyRevenue = point.Revenue * daysPerYear,
                VolumeChange = point.VolumeChange,
                PriceChange = point.PriceChange?.Value,
            };
    }

    private T? Attempt<T>(string what, Func<T?> solve)
        where T : class
    {
        try
        {
            return solve();
        }
        catch (ModelFailure failure)
        {
            notes.Add($"{what} was not found. {failure.Message}");
            return null;
        }
    }
}
