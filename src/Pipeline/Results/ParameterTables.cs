using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Results;

/// <summary>The tables of what a run started from: its market, and each case's parameters.</summary>
internal static class ParameterTables
{
    private static readonly string[] ColumnRoles = ["date", "price", "volume", "ticker", "shares"];
    private static readonly Quantity MeanPrice = new("meanPrice", "Mean price", "currency", Digits: 5);
    private static readonly Quantity ExpectedReturn = new(
        "expectedReturn",
        "Expected return used",
        "of the price, a year",
        NumberFormat.Percent,
        3
    );
    private static readonly Quantity Shares = new("shares", "Shares outstanding", Format: NumberFormat.Amount);
    private static readonly Quantity NeedReversion = new("needReversion", "Need reversion κ", "a day");

    public static TextTable OfMarket(MarketSummary market, double? expectedReturn)
    {
        string Read(string key) => market.Reading.GetValueOrDefault(key, "");
        string[] Row(Quantity quantity, double? value) =>
            [quantity.In(market.Currency).Heading(), quantity.In(market.Currency).Show(value)];

        var columns = ColumnRoles
            .Where(role => Read($"{role}Column").Length > 0)
            .Select(role => $"{role} '{Read($"{role}Column")}'")
            .ToList();
        if (Read("adjustmentColumns") is { Length: > 0 } factors)
        {
            columns.Add($"adjusted by {factors}");
        }

        string Panel(int count) => market.MeanPrice is null ? $"{count}, each on its own" : $"the average of {count}";

        var span = $"{market.Rows}, from {market.FirstDate:O} to {market.LastDate:O}; {market.DroppedRows} dropped";
        string[][] rows =
        [
            ["Rows", market.Rows is null ? "" : span],
            ["Stock", market.Stocks is { } count ? Panel(count) : Read("ticker")],
            ["Read as", Read("format")],
            ["Columns used", string.Join(", ", columns)],
            Row(MeanPrice, market.MeanPrice),
            Row(Quantities.MeanReturn, market.MeanReturn),
            Row(ExpectedReturn, expectedReturn),
            Row(Quantities.Volatility with { Digits = 4 }, market.Volatility),
            Row(Quantities.Turnover with { Digits = 4 }, market.Turnover),
            Row(Shares, market.Shares),
            ["Estimated cost for one side", market.CostEstimate is { } cost ? Describe(cost) : ""],
        ];
        return new TextTable("Market", [], [.. rows.Where(row => row[1].Length > 0)]);
    }

    private static string Describe(CostEstimate cost)
    {
        static string Points(double fraction) => Words.Number(1e4 * fraction, 3);

        var spread =
            cost.Sources.Values.Sum() > 1
                ? $" ({Points(cost.Lowest)} to {Points(cost.Highest)} over the stocks), "
                    + string.Join(", ", cost.Sources.Select(source => $"{source.Value} by {source.Key}"))
                : $", by {cost.Sources.Keys.FirstOrDefault()}";
        return $"{Points(cost.ShareCost)} bp{spread}";
    }

    public static TextTable OfCases(IReadOnlyList<CaseResults> cases, MarketSummary? market)
    {
        var currency = Words.Currency(market?.Currency ?? "currency");
        var table = new TableBuilder<CaseResults>(
            market is null ? "Parameters" : "Calibration",
            [.. cases.Select(@case => (@case.Name, @case))]
        );
        table.Row(Quantities.CostScale, @case => @case.CostScale);
        foreach (var term in Enumerable.Range(0, cases.Max(@case => (int?)@case.TermScales.Count) ?? 0))
        {
            table.Row($"  scale of term {term + 1}", @case => Words.Number(@case.TermScales.ElementAtOrDefault(term)));
        }

        var agents = Enumerable.Range(0, cases.Max(@case => @case.Economy?.Agents.Length) ?? 0).ToList();
        static Agent? AgentOf(CaseResults @case, int agent) => @case.Economy?.Agents.ElementAtOrDefault(agent);
        foreach (var agent in agents)
        {
            table.Row($"Risk aversion γ{agent + 1} (per unit of {currency})", @case =>
                Words.Number(AgentOf(@case, agent)?.RiskAversion)
            );
        }

        foreach (var agent in agents)
        {
            table.Row($"Endowment β{agent + 1} ({currency} a day)", @case =>
                Words.Amount(AgentOf(@case, agent)?.Endowment, 4)
            );
        }

        return table.Row(NeedReversion, @case => @case.NeedReversion > 0 ? @case.NeedReversion : null).Build();
    }
}
