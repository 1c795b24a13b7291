using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>
/// The stored curves of a costing. They follow the first design that taxes anything, and divide their rates as it does.
/// </summary>
internal sealed class CostingCurves(CostingResult result, ResultTable? table)
{
    private readonly DesignNames names = new(result);
    private readonly CostingRow traced = result.Rows.FirstOrDefault(DesignNames.Taxes)
        ?? result.Existing
        ?? result.Rows[0];
    private readonly List<string> columns = [.. table?.Columns ?? []];
    private readonly IReadOnlyList<double[]> rows = table?.Rows ?? [];

    private readonly Control[] known =
    [
        new(ElasticityMultiple, result.ElasticityMultiple),
        new(Quantities.VolumeElasticity, result.VolumeElasticity) { NullLabel = "permanent needs" },
        new(CostLevel with { Unit = "times the central ones" }, 1),
        new(HoldingPeriod, result.HoldingPeriod),
    ];

    /// <summary>What the table varies beside the rate, starting with the response of volume.</summary>
    private List<Control> Assumptions => field ??= [.. known.Where(control => columns.Contains(control.Quantity.Key))];

    private bool IsOneSided => traced.BuyerRate > 0 != traced.SellerRate > 0;

    private string Conversion =>
        IsOneSided
            ? "One side pays this. A tax of 0.25% on each side is at 0.5%."
            : "Each side pays this. A tax of 0.5% on buyers alone is at 0.25%.";

    private Quantity Axis =>
        MeanRate with
        {
            Label =
                !IsOneSided ? "Tax on each side"
                : traced.BuyerRate > 0 ? "Tax on buyers"
                : "Tax on sellers",
        };

    /// <summary>Null if the stored curves are gone.</summary>
    public Figure? RevenueFigure(string name)
    {
        if (Assumptions is not [var response, .. var others])
        {
            return null;
        }

        var central = rows.Where(row => others.TrueForAll(own => Cell(row, own.Quantity) == own.Initial)).ToList();
        var values = central.Select(row => Cell(row, response.Quantity)).Distinct().Order().ToList();
        Curve CurveAt(double? value, int style) =>
            new(
                style == 0 ? "central" : Responding(response.Quantity, value),
                style,
                central
                    .Where(row => Cell(row, response.Quantity) == value)
                    .Select(row => (OnAxis(Cell(row, MeanRate)!.Value), Cell(row, Revenue)!.Value))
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
        var terms = string.Join(", ", names.Terms(traced));
        return new Figure(
            $"{name}-revenue",
            "Revenue by the rate",
            $"{(terms.Length > 0 ? $"With {terms}. " : "")}Only the sum of the two sides' rates matters. "
                + $"Dotted lines are the taxes compared{(top.Length > 0 ? ", and the marker is the peak" : "")}.",
            Axis,
            Revenue,
            [.. new[] { response.Initial, values[0], values[^1] }.Distinct().Select(CurveAt), peak]
        )
        {
            Marks = [.. Marks().Where(mark => mark.X > 0).DistinctBy(mark => mark.X)],
        };
    }

    /// <summary>Null if the stored curves are gone.</summary>
    public WhatIf? WhatIf()
    {
        Quantity[] possible = result.Existing is null
            ? [Revenue, VolumeChange, Quantities.CapitalisedPriceChange]
            : [Revenue, RevenueChange, VolumeChange, Quantities.CapitalisedPriceChange];
        var outcomes = Array.FindAll(possible, outcome => rows.Any(row => Cell(row, outcome) is not null));
        double?[] Row(double[] row) =>
            [
                OnAxis(Cell(row, MeanRate)!.Value),
                .. Assumptions.Select(control => Cell(row, control.Quantity)),
                .. outcomes.Select(outcome => Cell(row, outcome)),
            ];

        Control[] controls = [new(Axis, OnAxis(Mean(result.Rows[0]))) { Note = Conversion }, .. Assumptions];
        Mark[] today = result.Existing is { } law ? [new("today's rate", OnAxis(Mean(law)))] : [];
        return rows.Count > 0 ? new(controls, outcomes, [.. rows.Select(Row)]) { Marks = today } : null;
    }

    /// <summary>A design with other terms does not lie on the curve, and gets no mark.</summary>
    private IEnumerable<Mark> Marks() =>
        from row in result.Rows.Take(SummaryTable.MostShown).Prepend(result.Existing).OfType<CostingRow>()
        where names.Terms(row).SequenceEqual(names.Terms(traced))
        select new Mark(ReferenceEquals(row, result.Existing) ? "today" : names.Of(row), OnAxis(Mean(row)));

    private double OnAxis(double meanRate) => IsOneSided ? 2 * meanRate : meanRate;

    private double? Cell(double[] row, Quantity quantity) =>
        columns.IndexOf(quantity.Key) is >= 0 and var index && !double.IsNaN(row[index]) ? row[index] : null;
}
