using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The whole market at other rates, elasticities, levels of costs and holding periods.</summary>
internal sealed class Sensitivity(Costing costing, StageContext context)
{
    public const string TableName = "curves";

    /// <summary>A curve has about so many rates, beside the proposals.</summary>
    private const int UsualSteps = 40;

    /// <summary>It reaches so many times the rate of any peak, or else the cost of a share.</summary>
    private const double BeyondPeak = 4;

    /// <summary>It also reaches so many times the highest tax.</summary>
    private const double BeyondProposals = 2;

    /// <summary>No curve goes beyond half the price on each side, which is all of it on one.</summary>
    private const double HighestRate = 0.5;

    /// <summary>The shortest and the longest, in years, that the prices on the news of past taxes allow.</summary>
    private static readonly double[] HoldingPeriods = [4, 10];

    /// <summary>Factors on the elasticities, which span the range that the record of past taxes allows.</summary>
    private static readonly double[] ElasticityFactors = [0.5, 0.75, 1, 1.5, 2];

    private static readonly double[] CostLevels = [0.5, 1, 2];
    private static readonly double[] RoundSteps = [1, 2, 2.5, 5, 10];

    private IEnumerable<double> Periods => HoldingPeriods.Append(context.Perpetuity.HoldingPeriod).Distinct().Order();

    /// <summary>One design at each level of costs, over the range of elasticities.</summary>
    public List<CostingScenario> Scenarios(TaxDesign design)
    {
        var elasticities = costing.Traders.Select(kind => kind.Elasticity).Distinct().ToList();
        var central = costing.ElasticityMultiple;
        return
        [
            .. from level in CostLevels
            from point in CostingModule.range(design, CostingModule.withCostLevel(level, costing).OrFail()).OrFail()
            select new CostingScenario
            {
                CostLevel = level,
                ElasticityMultiple = point.ElasticityMultiple,
                VolumeElasticity =
                    elasticities is [var only] && central > 0 ? only * point.ElasticityMultiple / central : null,
                YearlyRevenue = point.Revenue * context.DaysPerYear,
                RevenueChange = point.RevenueChange * context.DaysPerYear,
                VolumeChange = point.VolumeChange,
                PriceChange = point.PriceChange.Value,
            },
        ];
    }

    /// <summary>What the record allows for one design, from its scenarios at the central costs.</summary>
    public CostingRange Range(TaxDesign design, List<CostingScenario> scenarios)
    {
        static Bounds Span(IEnumerable<double> values) => new(values.Min(), values.Max());

        var central = scenarios.FindAll(scenario => scenario.CostLevel == 1);
        return new CostingRange(
            Span(central.Select(scenario => scenario.YearlyRevenue)),
            Span(central.Select(scenario => scenario.RevenueChange!.Value)),
            Span(central.Select(scenario => scenario.VolumeChange)),
            Span([.. Periods.Select(years => PricesAlong(design, [design.Rates.Mean], years)[0])])
        );
    }

    /// <summary>One design at every rate of a curve, under each set of assumptions.</summary>
    /// <param name="design">Its scope and any intraday rate stay as they are.</param>
    /// <param name="asked">The mean rates that the curves must pass through.</param>
    /// <param name="peak">The rate that brings in most, if there is one.</param>
    public ResultTable Table(TaxDesign design, List<double> asked, double? peak)
    {
        var rates = Rates(asked, peak ?? TradedStockModule.meanShareCost(costing.Stocks));
        var prices = Periods.Select(years => (Years: years, Changes: PricesAlong(design, rates, years))).ToList();
        var assumptions =
            from multiple in ElasticityFactors.Select(factor => factor * costing.ElasticityMultiple).Distinct()
            from level in CostLevels
            select (Multiple: multiple, Level: level);
        var curves = context.Map(assumptions, own =>
        {
            var varied = CostingModule.withElasticityMultiple(own.Multiple, costing);
            varied = CostingModule.withCostLevel(own.Level, varied).OrFail();
            return (own.Multiple, own.Level, Points: CostingModule.curve(design, rates, varied).OrFail());
        });

        // The price rests on the holding period alone, and the rest does not depend on that.
        var rows =
            from curve in curves
            from price in prices
            from point in curve.Points.Zip(price.Changes)
            select (curve.Multiple, curve.Level, price.Years, Point: point.First, Price: point.Second);
        return ResultTable.Of(
            TableName,
            rows,
            (ElasticityMultiple, row => row.Multiple),
            (CostLevel, row => row.Level),
            (HoldingPeriod, row => row.Years),
            (MeanRate, row => row.Point.Rate),
            (Revenue, row => row.Point.Revenue * context.DaysPerYear),
            (RevenueChange, row => row.Point.RevenueChange * context.DaysPerYear),
            (VolumeChange, row => row.Point.VolumeChange),
            (Quantities.CapitalisedPriceChange, row => row.Price)
        );
    }

    /// <summary>Round rates from zero on, and those that were asked for.</summary>
    private static List<double> Rates(List<double> asked, double usualRate)
    {
        var reach = Math.Max(BeyondPeak * usualRate, BeyondProposals * asked.Max());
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

    private double[] PricesAlong(TaxDesign design, List<double> rates, double holdingPeriod) =>
        Array.ConvertAll(
            CostingModule.curve(design, rates, CostingModule.withHoldingPeriod(holdingPeriod, costing)).OrFail(),
            point => point.PriceChange.Value
        );
}
