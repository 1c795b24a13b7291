using AssetPricing.Data.Rows;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using AssetPricing.Report;
using Microsoft.FSharp.Collections;

namespace AssetPricing.Pipeline.Markets;

/// <summary>A market's stocks, as stages see them and as a run stores them.</summary>
internal static class PanelView
{
    /// <summary>The heading of the stocks' names in a stored panel.</summary>
    public const string NameColumn = "stock";

    /// <summary>The name of a lone stock that has no ticker.</summary>
    private const string Unnamed = "market";

    public static MarketStocks Of(StockPanel panel, ExperimentPlan experiment)
    {
        PanelStock Seen(KeptStock stock, int index) =>
            new()
            {
                Name = stock.Name,
                Aliases = [.. panel.AliasColumns.Select(stock.Labels.GetValueOrDefault).OfType<string>()],
                Labels = stock.Labels,
                TradedValue = stock.Rows.Average(row => row.Paid * row.Volume),
                Index = index,
            };

        return new MarketStocks(groups => Figures(panel, groups, experiment))
        {
            All = [.. panel.Stocks.Select(Seen)],
            LeftOut = panel.LeftOut,
        };
    }

    public static MarketStocks OfOne(string? name, MarketFigures figures, PaidMultiples paid) =>
        new(groups => Panel.ofOne(groups.Single().Name, figures))
        {
            All =
            [
                new PanelStock
                {
                    Name = name ?? Unnamed,
                    TradedValue = paid.Traded * figures.MeanPrice * figures.Turnover,
                },
            ],
        };

    /// <summary>The stocks as a clean panel.</summary>
    public static byte[] AsCsv(StockPanel panel)
    {
        var labels = panel.Stocks.SelectMany(stock => stock.Labels.Keys).Distinct().ToList();
        var isAdjusted = panel.Stocks.Exists(stock => !float.IsNaN(stock.Rows[0].PaidMultiple));
        string[] closes = isAdjusted ? ["adj close", "close"] : [];
        object?[] Line(KeptStock stock, Row row) =>
            [
                $"{DateOnly.FromDayNumber(row.Day):O}",
                stock.Name,
                row.Price,
                row.Volume,
                row.Shares,
                .. labels.Select(stock.Labels.GetValueOrDefault),
                .. isAdjusted ? [row.Price, row.Paid] : Array.Empty<object?>(),
            ];

        return Csv.Bytes(
            ["date", NameColumn, "price", "volume", "shares outstanding", .. labels, .. closes],
            panel.Stocks.SelectMany(stock => stock.Rows, Line)
        );
    }

    private static PanelFigures Figures(StockPanel panel, IReadOnlyList<StockGroup> groups, ExperimentPlan experiment)
    {
        if (experiment.Settings.Market is { Shares: not null } or { Turnover: not null })
        {
            throw new SettingError(
                "",
                "--shares or --turnover states one figure for the whole panel, and each asset needs its own.",
                "Leave both out, and give the panel each stock's volume and share count."
            );
        }

        AssetSeries Average(StockGroup group) =>
            panel.Average(group.Name, group.Members.Select(member => panel.Stocks[member.Index]));

        var figures = Panel.figures(ListModule.OfSeq(groups.Select(Average))).OrFail();
        return experiment.Calibration.ExpectedReturn is { } yearly
            ? Panel.withYearlyReturn(yearly, experiment.Calibration.DaysPerYear, figures)
            : figures;
    }
}
