using AssetPricing.Data;
using AssetPricing.Data.Rows;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Plugins;
using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Markets;

/// <summary>A market's stocks, as stages see them.</summary>
internal static class PanelView
{
    public const string OneForAll =
        "--shares or --turnover states one figure for the whole panel, and each asset needs its own.";
    public const string GiveEachItsOwn = "Leave both out, and give the panel each stock's volume and share count.";

    /// <summary>The name of a lone stock that has no ticker.</summary>
    private const string Unnamed = "market";

    public static MarketStocks Of(Reading reading, StockCosts costs, ExperimentPlan experiment)
    {
        var panel = reading.Panel!;
        var listed = panel.Stocks.Select((stock, index) => Seen(stock, index, panel.AliasColumns)).ToList();
        return new MarketStocks(groups => Figures(panel, groups, experiment), costs.Under)
        {
            Listed = listed,
            BaseYear = panel.BaseYear,
            Between = (stocks, first, last, cost) => Between(reading, stocks, first, last, experiment).Under(cost),
            All = listed.FindAll(stock => panel.Stocks[stock.Index].Rows is not null),
        };
    }

    public static MarketStocks OfOne(ListedStock stock, BaseYear? period, StockCosts costs, Func<MarketFigures> figures)
    {
        PanelStock[] only = [Seen(stock, 0, [])];
        return new(groups => Panel.ofOne(groups.Single().Name, figures()), costs.Under)
        {
            Listed = only,
            All = only,
            BaseYear = period,
        };
    }

    /// <summary>A market's only stock, with what the experiment states in place of its own figures.</summary>
    /// <param name="read">Null if the experiment states all its figures.</param>
    public static ListedStock Lone(ListedStock? read, MarketSettings market)
    {
        static FSharpOption<double> Stated(double? value) => OptionModule.OfNullable(value);

        var figures = new MarketFigures(
            market.MeanPrice ?? double.NaN,
            market.MeanReturn ?? double.NaN,
            market.Volatility ?? double.NaN,
            double.NaN,
            double.NaN
        );
        var stock = read?.Trading ?? TradedStockModule.ofFigures("", figures);
        stock = TradedStockModule.withCounts(Stated(market.Shares), Stated(market.Turnover), stock);
        stock = TradedStockModule.withPaidPrices(Stated(market.TradedPrice), Stated(market.HeldPrice), stock);
        stock = stock.Name.Length > 0 ? stock : TradedStockModule.withName(Unnamed, stock);
        var listed = read ?? new(stock, new Dictionary<string, string>(), new Dictionary<string, double>());
        var isRestated = read is null || (market.Turnover ?? market.TradedPrice) is not null;
        return new(stock, listed.Labels, listed.Costs)
        {
            TradedValue = isRestated ? stock.ValueTraded : listed.TradedValue,
        };
    }

    private static PanelStock Seen(ListedStock stock, int index, IEnumerable<string> aliasColumns) =>
        new()
        {
            Name = stock.Trading.Name,
            Aliases = [.. aliasColumns.Select(stock.Labels.GetValueOrDefault).OfType<string>()],
            Labels = stock.Labels,
            TradedValue = stock.TradedValue,
            History = stock.Past?.History(),
            Index = index,
        };

    private static StockCosts Between(
        Reading reading,
        IReadOnlyList<PanelStock> stocks,
        DateOnly first,
        DateOnly last,
        ExperimentPlan experiment
    )
    {
        var panel = reading.Panel!;
        var days = Array.FindAll(panel.Days, day => day >= first.DayNumber && day <= last.DayNumber);
        if (days.Length == 0)
        {
            throw new SettingError("", $"The panel has no rows from {first:O} to {last:O}.", "Check the dates.");
        }

        var ofStocks = reading.Ledger.Currencies.OfStocks();
        var own = stocks.Select(stock => ofStocks.GetValueOrDefault(stock.Name)).OfType<string>().Distinct().ToList();
        var stated = reading.Ledger.Currencies.Stated;
        if (stated is null && own.Count > 1)
        {
            var cause = $"The stocks that are costed are in several currencies: {Phrases.Some(own)}.";
            throw new SettingError("", cause, "Convert them to one.");
        }

        var period = new BaseYear(days);
        var listed = stocks.Select(stock => panel.Stocks[stock.Index].Past!.During(period, panel));
        var unit = new PriceUnit(experiment, reading, stated ?? own.FirstOrDefault());
        return new StockCosts([.. listed], unit, experiment);
    }

    private static PanelFigures Figures(StockPanel panel, IReadOnlyList<StockGroup> groups, ExperimentPlan experiment)
    {
        if (experiment.Settings.Market is { Shares: not null } or { Turnover: not null })
        {
            throw new SettingError("", OneForAll, GiveEachItsOwn);
        }

        AssetSeries Average(StockGroup group) =>
            panel.Average(group.Name, group.Members.Select(member => panel.Stocks[member.Index]));

        var figures = Panel.perDay(panel.DaysPerRow, Panel.figures(ListModule.OfSeq(groups.Select(Average))).OrFail());
        return experiment.Calibration.ExpectedReturn is { } yearly
            ? Panel.withYearlyReturn(yearly, experiment.Calibration.DaysPerYear, figures)
            : figures;
    }
}
