using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using AssetPricing.Data;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

internal sealed class MarketSettings
{
    [Description("A price file, a folder of single-stock files, or - for standard input.")]
    public string? File { get; init; }

    [OneOf(OfferKind.DataSource), Description("A plug-in's data source, in place of a file.")]
    public JsonObject? Source { get; init; }

    [Positive, Description("Shares outstanding, such as 8e9.")]
    public double? Shares { get; init; }

    [Positive, Description("The mean price, where there is no file.")]
    public double? MeanPrice { get; init; }

    [Description("The mean daily price change, where there is no file.")]
    public double? MeanReturn { get; init; }

    [Positive, Description("The standard deviation of daily price changes, where there is no file.")]
    public double? Volatility { get; init; }

    [Range(0.0, double.MaxValue)]
    [Description("Mean shares traded a day. Beside a file, it replaces the file's volume.")]
    public double? Turnover { get; init; }

    [Positive, Description("The value traded over the volume, on which a tax's revenue rests. By default the file's.")]
    public double? TradedPrice { get; init; }

    [Positive, Description("The market value over the number of shares. By default the file's.")]
    public double? HeldPrice { get; init; }

    [Description("The unit of the prices, such as EUR, or GBp for pence, where the file does not say.")]
    public string? Currency { get; init; }

    [Positive, Description("US dollars for one unit of the prices. By default a rough rate, for a stable currency.")]
    public double? DollarRate { get; init; }

    [Description("The first date to use, as 2009-01-02.")]
    public DateOnly? From { get; init; }

    [Description("The last date to use.")]
    public DateOnly? To { get; init; }

    [Description("The one stock of a panel to use.")]
    public string? Ticker { get; init; }

    [Description("The date column, by name or by number from 1.")]
    public string? DateColumn { get; init; }

    [Description("The price column.")]
    public string? PriceColumn { get; init; }

    [Description("The column of shares traded, or none.")]
    public string? VolumeColumn { get; init; }

    [Positive, Description("Shares in one unit of the volume column, such as 100 for lots or 1000 for thousands.")]
    public double? VolumeUnit { get; init; }

    [Description("The column that tells stocks apart, or none.")]
    public string? TickerColumn { get; init; }

    [Description("The column of shares outstanding, or none.")]
    public string? SharesColumn { get; init; }

    [Description("A table of tickers and shares outstanding.")]
    public string? SharesFile { get; init; }

    [Description("dmy, mdy, ymd, or a pattern such as dd/MM/yyyy.")]
    public string? DateFormat { get; init; }

    [Description("The text encoding, such as windows-1250.")]
    public string? Encoding { get; init; }

    [Description("point or comma.")]
    public string? DecimalMark { get; init; }

    [Description("The character between fields, or tab.")]
    public string? Separator { get; init; }

    [Description("The worksheet of a workbook.")]
    public string? Sheet { get; init; }

    [AllowedValues("mend", "keep", null)]
    [Description("mend, the default, takes clear splits, changes of unit and spikes out of the prices. keep does not.")]
    public string? Jumps { get; init; }

    public ReadOptions ToReadOptions() =>
        new()
        {
            From = From,
            To = To,
            Ticker = Ticker,
            DateColumn = DateColumn,
            PriceColumn = PriceColumn,
            VolumeColumn = VolumeColumn,
            VolumeUnit = VolumeUnit,
            TickerColumn = TickerColumn,
            SharesColumn = SharesColumn,
            SharesFile = SharesFile,
            DateFormat = DateFormat,
            Encoding = Encoding,
            DecimalMark = DecimalMark,
            Separator = Separator,
            Sheet = Sheet,
            Jumps = Jumps,
        };
}
