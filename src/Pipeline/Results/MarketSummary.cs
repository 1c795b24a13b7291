using System.Globalization;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Results;

/// <summary>The market of a run: what was read, and its figures. What is not known is null.</summary>
public sealed record MarketSummary
{
    /// <summary>The trading days that were used.</summary>
    public int? Rows { get; init; }

    /// <summary>The first of them.</summary>
    public DateOnly? FirstDate { get; init; }

    /// <summary>The last of them.</summary>
    public DateOnly? LastDate { get; init; }

    /// <summary>
    /// How the file was read: its format, and the columns that were used, under their keys in the results.
    /// </summary>
    public IReadOnlyDictionary<string, string> Reading { get; init; } = new Dictionary<string, string>();

    /// <summary>The number of stocks in an average stock, or in a panel that is taken stock by stock.</summary>
    public int? Stocks { get; init; }

    /// <summary>The rows of the file that were not used.</summary>
    public long? DroppedRows { get; init; }

    /// <summary>In currency.</summary>
    public double? MeanPrice { get; init; }

    /// <summary>The sample's mean daily price change, in currency.</summary>
    public double? MeanReturn { get; init; }

    /// <summary>In currency per √day.</summary>
    public double? Volatility { get; init; }

    /// <summary>Shares traded a day.</summary>
    public double? Turnover { get; init; }

    /// <summary>Shares outstanding.</summary>
    public double? Shares { get; init; }

    /// <summary>The value really traded over the volume, in currency a share.</summary>
    public double? TradedPrice { get; init; }

    /// <summary>The real market value over the number of shares, in currency a share.</summary>
    public double? HeldPrice { get; init; }

    /// <summary>The unit of the prices, such as USD, or GBp for pence.</summary>
    public string? Currency { get; init; }

    /// <summary>The cost of trading, where it was estimated from the data.</summary>
    public CostEstimate? CostEstimate { get; init; }

    /// <summary>What looks wrong in the data.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];

    internal static MarketSummary Read(JsonObject block)
    {
        DateOnly? Date(string key) =>
            DateOnly.TryParse(Json.String(block[key]), CultureInfo.InvariantCulture, out var date) ? date : null;

        var texts = block.Where(field =>
            Json.String(field.Value) is not null && field.Key is not ("firstDate" or "lastDate" or "currency")
        );
        return new MarketSummary
        {
            Rows = (int?)Json.Number(block["rows"]),
            FirstDate = Date("firstDate"),
            LastDate = Date("lastDate"),
            Reading = texts.ToDictionary(field => field.Key, field => Json.String(field.Value)!),
            Stocks = (int?)Json.Number(block["stocks"]),
            DroppedRows = (long?)Json.Number(block["droppedRows"]),
            MeanPrice = Json.Number(block["meanPrice"]),
            MeanReturn = Json.Number(block["meanReturn"]),
            Volatility = Json.Number(block["volatility"]),
            Turnover = Json.Number(block["turnover"]),
            Shares = Json.Number(block["shares"]),
            TradedPrice = Json.Number(block["tradedPrice"]),
            HeldPrice = Json.Number(block["heldPrice"]),
            Currency = Json.String(block["currency"]),
            CostEstimate = block["costEstimate"] is JsonObject cost ? CostEstimate.Read(cost) : null,
            Warnings = Json.Texts(block["warnings"]),
        };
    }

    /// <summary>
    /// The market block of the results. It always has the figures, and the rest only if there were rows.
    /// </summary>
    internal JsonObject Write()
    {
        var block = new JsonObject
        {
            ["rows"] = Rows,
            ["firstDate"] = JsonFields.Node(FirstDate),
            ["lastDate"] = JsonFields.Node(LastDate),
        }.Known();
        block.With(Reading.Select(entry => KeyValuePair.Create<string, JsonNode?>(entry.Key, entry.Value)));
        block.With(new JsonObject { ["stocks"] = Stocks, ["droppedRows"] = DroppedRows }.Known());
        block["meanPrice"] = MeanPrice;
        block["meanReturn"] = MeanReturn;
        block["volatility"] = Volatility;
        block["turnover"] = Turnover;
        block["shares"] = Shares;
        var rest = new JsonObject
        {
            ["tradedPrice"] = TradedPrice,
            ["heldPrice"] = HeldPrice,
            ["currency"] = Currency,
            ["costEstimate"] = JsonFields.Node(CostEstimate),
            ["warnings"] = Json.List(Warnings),
        };
        return block.With(rest.Known());
    }
}
