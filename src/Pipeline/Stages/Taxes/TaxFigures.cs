using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Taxes.TaxQuantities;

namespace AssetPricing.Pipeline.Stages.Taxes;

/// <summary>A tax's CSV tables, and the figures that are drawn from them.</summary>
internal static class TaxFigures
{
    private const string Rates = "rates";
    private const string Traced = "curve";

    private const string WelfareCaption =
        "The revenue less the loss that the tax adds, against no tax. "
        + "It can be positive only if some trade is speculative (calibration.speculativeShare).";

    public static ResultTable RatesTable(IEnumerable<TaxRow> rows) =>
        ResultTable.Of(
            Rates,
            rows,
            (Rate, row => row.Rate),
            (Quantities.Turnover, row => row.Turnover),
            (Revenue, row => row.Revenue),
            (Quantities.WelfareLoss, row => row.WelfareLoss),
            (DeadweightLoss, row => row.DeadweightLoss),
            (Quantities.PriceAdjustment, row => row.PriceAdjustment),
            (Quantities.VolatilityAdjustment, row => row.VolatilityAdjustment),
            (Quantities.LiquidityPremium, row => row.LiquidityPremium),
            (YearlyRevenue, row => row.YearlyRevenue),
            (NetWelfare, row => 0 - row.DeadweightLoss),
            (Quantities.CapitalisedPriceChange, row => row.Capitalised?.PriceChange),
            (Quantities.EquilibriumPriceChange, row => row.Equilibrium?.PriceChange),
            (BuyerRate, row => row.BuyerRate),
            (SellerRate, row => row.SellerRate),
            (QuoteShift, row => row.QuoteShift)
        );

    public static ResultTable CurveTable(TaxCurve curve) =>
        ResultTable.Of(
            Traced,
            curve.Points,
            (Rate, point => point.Rate),
            (Quantities.Turnover, point => point.Turnover),
            (Revenue, point => point.Revenue),
            (NetWelfare, point => point.NetWelfare)
        );

    /// <param name="typical">Any of its results.</param>
    /// <param name="places">The rows to mark.</param>
    public static List<Figure> Of(ShownStage<TaxResult> stage, TaxResult typical, List<int> places)
    {
        var marks = Marks(typical, places);
        Figure Against(string file, Quantity quantity, string caption) =>
            new(
                $"{stage.Name}-{file}",
                $"{quantity.Label} under a tax",
                caption,
                Rate,
                quantity,
                [.. stage.Cases.Select(@case => Solved(@case, quantity))]
            );

        Figure Along(string file, Quantity quantity, string caption, Func<TaxResult, (double?, double?)> peak)
        {
            var curves = stage.Cases.SelectMany(@case => CurvesOf(@case, quantity, peak)).ToList();
            var ofPeaks = curves.Exists(curve => curve.IsEmphasised) ? " A filled marker is a peak." : "";
            var ofMarks = "Dotted lines are the rates asked for, at the mean of the buyer's and the seller's.";
            return Against(file, quantity, $"{caption} {ofMarks}{ofPeaks}") with { Curves = curves, Marks = marks };
        }

        return
        [
            Along("turnover", Quantities.Turnover, "The agents are held fixed.", _ => (null, null)),
            Along("revenue", Revenue, "What buyers and sellers pay together.", result =>
                (result.RevenueMaximizingRate, result.MaximumRevenue)
            ),
            Along("net-welfare", NetWelfare, WelfareCaption, result => (result.OptimalRate, result.MaximumNetWelfare)),
            Along("deadweight-loss", DeadweightLoss, "The welfare loss that the tax adds, less its revenue.", _ =>
                (null, null)
            ),
            Against(
                "liquidity-premium",
                Quantities.LiquidityPremium,
                $"Over {Words.Days(typical.Horizon, "trading ")}."
            ),
        ];
    }

    private static List<Mark> Marks(TaxResult typical, List<int> places)
    {
        var marks = places.Select(place => typical.Rows[place]).Select(row => new Mark(Name(row), row.Rate));
        if (typical.Existing is { } existing)
        {
            marks = marks.Prepend(new Mark($"existing, {Name(existing)}", existing.Rate));
        }

        return [.. marks.DistinctBy(mark => mark.X)];
    }

    /// <summary>Nothing is known between the solved rates, so no line joins them.</summary>
    private static Curve Solved(CaseOutcome<TaxResult> @case, Quantity quantity) =>
        new(@case.Name, @case.Style, @case.Points(Rates, Rate, quantity)) { AsMarkers = true };

    /// <summary>One cost's curve, if it has one, its solved rates and its peak.</summary>
    private static IEnumerable<Curve> CurvesOf(
        CaseOutcome<TaxResult> @case,
        Quantity quantity,
        Func<TaxResult, (double?, double?)> peak
    )
    {
        var solved = @case.Points(Rates, Rate, quantity);
        if (@case.Table(Traced) is not { } traced)
        {
            yield return Solved(@case, quantity);
            yield break;
        }

        var points =
            quantity == DeadweightLoss
                ? traced.Points(Rate, NetWelfare).Select(point => (point.X, 0 - point.Y))
                : traced.Points(Rate, quantity);
        yield return new Curve(@case.Name, @case.Style, points);
        yield return new Curve($"{@case.Name}, solved rates", @case.Style, solved)
        {
            AsMarkers = true,
            InLegend = false,
        };
        if (@case.Result is { } result && peak(result) is ({ } rate, { } height))
        {
            yield return new Curve($"{@case.Name}, peak", @case.Style, [(rate, height)])
            {
                AsMarkers = true,
                IsEmphasised = true,
                InLegend = false,
            };
        }
    }
}
