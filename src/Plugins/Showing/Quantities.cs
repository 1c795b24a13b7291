namespace AssetPricing.Plugins.Showing;

/// <summary>The quantities that several stages share. A stage declares its own beside its result.</summary>
public static class Quantities
{
    /// <summary>Time since the start.</summary>
    public static Quantity Time { get; } = new("time", "Time", "trading days");

    /// <summary>The first agent's position less the frictionless one.</summary>
    public static Quantity Imbalance { get; } = new("state", "Imbalance", "shares", NumberFormat.Amount);

    /// <summary>What the first agent buys.</summary>
    public static Quantity TradingRate { get; } =
        new("tradingRate", "Trading rate", "shares a day", NumberFormat.Amount);

    /// <summary>The expected return at some time.</summary>
    public static Quantity Return { get; } = new("return", "Expected return", "currency a day");

    /// <summary>The mean price change.</summary>
    public static Quantity MeanReturn { get; } = new("meanReturn", "Mean return", "currency a day");

    /// <summary>The volatility of the price.</summary>
    public static Quantity Volatility { get; } = new("volatility", "Volatility", "currency per √day", Digits: 5);

    /// <summary>The mean volume.</summary>
    public static Quantity Turnover { get; } = Quantity.Amount("turnover", "Turnover", "shares a day");

    /// <summary>The agents' volume and that which pays no tax.</summary>
    public static Quantity TotalTurnover { get; } =
        Turnover with
        {
            Key = "totalTurnover",
            Label = "With the exempt volume",
        };

    /// <summary>What a tax does to the volume, as a fraction of it.</summary>
    public static Quantity TurnoverChange { get; } = Quantity.Percent("turnoverChange", "Change in turnover");

    /// <summary>E: doubling the cost of a share multiplies turnover by 2^E.</summary>
    public static Quantity VolumeElasticity { get; } = new("volumeElasticity", "Elasticity of volume", Digits: 3);

    /// <summary>What all agents lose to costs paid and risks left unshared.</summary>
    public static Quantity WelfareLoss { get; } = Quantity.Amount("welfareLoss", "Welfare loss", "currency a day");

    /// <summary>How much the expected return varies.</summary>
    public static Quantity ReturnStd { get; } = new("returnStd", "Std. dev. of the return", "currency a day");

    /// <summary>How much the imbalance varies.</summary>
    public static Quantity ImbalanceStd { get; } = Quantity.Amount("stateStd", "Std. dev. of the imbalance", "shares");

    /// <summary>The factor on a cost's shape.</summary>
    public static Quantity CostScale { get; } = new("costScale", "Cost scale λ");

    /// <summary>S − S̄.</summary>
    public static Quantity PriceAdjustment { get; } = new("priceAdjustment", "Price adjustment", "currency", Digits: 5);

    /// <summary>σ − σ̄.</summary>
    public static Quantity VolatilityAdjustment { get; } =
        new("volatilityAdjustment", "Volatility adjustment", "currency per √day", Digits: 5);

    /// <summary>A change of the volatility, as a fraction of it.</summary>
    public static Quantity VolatilityChange { get; } = Quantity.Percent("volatilityChange", "Change in volatility");

    /// <summary>What a tax does to the price if holders bear all of it, as a fraction of the price.</summary>
    public static Quantity CapitalisedPriceChange { get; } =
        Quantity.Percent("capitalisedPriceChange", "Change in the price, capitalised");

    /// <summary>What it does to the price in equilibrium.</summary>
    public static Quantity EquilibriumPriceChange { get; } =
        Quantity.Percent("equilibriumPriceChange", "Change in the price, in equilibrium");

    /// <summary>The numerical error of the quantity in the row above.</summary>
    public static Quantity ErrorEstimate { get; } = new("errorEstimate", "  error estimate", Digits: 2);

    /// <summary>The return that trading costs add, as a fraction of the price a year.</summary>
    public static Quantity LiquidityPremium { get; } =
        new("liquidityPremium", "Liquidity premium", "of the price, a year", NumberFormat.Percent, 3)
        {
            AxisUnit = "% a year",
        };
}
