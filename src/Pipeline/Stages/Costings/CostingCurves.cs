using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>The stored curves of a costing, with their rates as the first proposal divides them.</summary>
internal sealed class CostingCurves
{
    private readonly CostingResult result;
    private readonly List<Point> points;

    /// <summary>The multiples of the mean rate that buyer and seller pay.</summary>
    private readonly (double Buyer, double Seller) sides;

    public CostingCurves(CostingResult result, ResultTable? table)
    {
        this.result = result;
        points = [.. (table?.Rows ?? []).Select(Point.Of)];
        sides = result.Rows.Append(result.Existing).FirstOrDefault(row => row is not null && Mean(row) > 0) switch
        {
            { SellerRate: 0 } => (2, 0),
            { BuyerRate: 0 } => (0, 2),
            _ => (1, 1),
        };
    }

    private Quantity Axis =>
        MeanRate with
        {
            Label = sides switch
            {
                (_, 0) => "Tax on buyers",
                (0, _) => "Tax on sellers",
                _ => "Tax on each side",
            },
        };

    public Figure RevenueFigure(string name)
    {
        var own = points.FindAll(point => point.Elasticity == result.VolumeElasticity);
        Curve AtLevel(double level, int style, string label) =>
            new(
                label,
                style,
                own.Where(point => point.Level == level).Select(point => (OnAxis(point.Rate), point.Revenue))
            );

        (double, double)[] top = result is { RevenueMaximizingRate: { } rate, MaximumYearlyRevenue: { } most }
            ? [(OnAxis(rate), most)]
            : [];
        var peak = new Curve("peak", 0, top)
        {
            AsMarkers = true,
            IsEmphasised = true,
            InLegend = false,
        };
        var marks = result.Rows.Take(SummaryTable.MostShown).Select(row => new Mark(Name(row), OnAxis(Mean(row))));
        return new Figure(
            $"{name}-revenue",
            "Revenue by the rate",
            $"With {Responding(result.VolumeElasticity)}. Only the sum of the two sides' rates matters. "
                + $"Dotted lines are the taxes compared{(top.Length > 0 ? ", and the marker is the peak" : "")}.",
            Axis,
            Revenue.In(result.Currency),
            [AtLevel(1, 0, "central costs"), AtLevel(0.5, 1, "half the costs"), AtLevel(2, 2, "twice the costs"), peak]
        )
        {
            Marks =
            [
                .. (result.Existing is { } today ? marks.Prepend(new Mark("today", OnAxis(Mean(today)))) : marks)
                    .Where(mark => mark.X > 0)
                    .DistinctBy(mark => mark.X),
            ],
        };
    }

    /// <summary>Null if the stored curves are gone.</summary>
    public WhatIf? WhatIf()
    {
        var hasPrices = points.Exists(point => point.Price is not null);
        Quantity[] outcomes = [Revenue, VolumeChange, Quantities.CapitalisedPriceChange];
        Control[] controls =
        [
            new(Axis, OnAxis(Mean(result.Rows[0]))),
            new(Quantities.VolumeElasticity, result.VolumeElasticity) { NullLabel = "permanent needs" },
            new(CostLevel with { Unit = "times the central ones" }, 1),
        ];
        double?[] Row(Point point)
        {
            double?[] row = [OnAxis(point.Rate), point.Elasticity, point.Level, point.Revenue, point.Volume];
            return hasPrices ? [.. row, point.Price] : row;
        }

        return points.Count > 0 ? new(controls, hasPrices ? outcomes : outcomes[..^1], points.ConvertAll(Row)) : null;
    }

    private double OnAxis(double meanRate) => meanRate * Math.Max(sides.Buyer, sides.Seller);

    /// <summary>A row of the stored table.</summary>
    private sealed record Point(
        double? Elasticity,
        double Level,
        double Rate,
        double Revenue,
        double Volume,
        double? Price
    )
    {
        public static Point Of(double[] row) => new(Known(row[0]), row[1], row[2], row[3], row[4], Known(row[5]));

        private static double? Known(double value) => double.IsNaN(value) ? null : value;
    }
}
