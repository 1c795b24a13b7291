using System.ComponentModel;
using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Perpetuals;

internal sealed class PerpetualSettings
{
    [Description("Changes of the tax or the cost on days that everyone knows from the start.")]
    public ChangeChoice[]? Changes { get; init; }

    [Tolerance, Description("The relative error to reach: by default 1e-4, or 1e-3 for a purely proportional cost.")]
    public double? Tolerance { get; init; }
}

/// <summary>Price, volatility and liquidity premium of a stock that pays dividends for ever.</summary>
internal sealed class PerpetualStage : IStage<PerpetualSettings, PerpetualResult>
{
    /// <summary>
    /// The adjustment is linear in the premium, so beyond this share of the price it overstates the fall.
    /// </summary>
    private const double LargeAdjustment = 0.5;

    private static readonly Quantity Yield = Quantity.Percent("dividendYield", "Dividend yield", "a year");

    private static readonly Quantity News = new("newsEffect", "Price on the news", "currency", Digits: 3);

    public bool Leads => true;

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<PerpetualResult>(Quantities.LiquidityPremium, result => result.LiquidityPremium),
            Headline.Of<PerpetualResult>(Quantities.PriceAdjustment, result => result.PriceAdjustment),
            Headline.Of<PerpetualResult>(Quantities.VolatilityAdjustment, result => result.VolatilityAdjustment),
        ];

    public StageResult<PerpetualResult> Run(PerpetualSettings settings, StageContext context)
    {
        var market = ChangeChoice.Apply(settings.Changes, context.Market);
        var solved = context.Solve(context.Perpetuity, market, settings.Tolerance);
        var withNews = solved.QuotedPrice?.Value;
        var without = settings.Changes is null
            ? null
            : context.Solve(context.Perpetuity, tolerance: settings.Tolerance).QuotedPrice?.Value;
        var result = new PerpetualResult
        {
            Solver = solved.Method,
            DividendYield = context.Perpetuity.DividendYield.Value,
            Changes = settings.Changes,
            NewsEffect = withNews?.Value - without?.Value,
            NewsEffectError = withNews?.Error.Value + without?.Error.Value,
            InitialPrice = solved.Initial.Price,
            InitialVolatility = solved.Initial.Volatility,
            PriceAdjustment = solved.PriceAdjustment.Value,
            VolatilityAdjustment = solved.VolatilityAdjustment.Value,
            LiquidityPremium = solved.LiquidityPremium(context.DaysPerYear).Value,
            ErrorEstimate = new(solved.PriceAdjustment.Error.Value, solved.VolatilityAdjustment.Error.Value),
        };
        return new(result) { Message = Warning(result) };
    }

    public Presentation Show(ShownStage<PerpetualResult> stage)
    {
        var table = stage
            .Table("A stock that pays dividends for ever")
            .Row("Solver", result => result.Solver)
            .Row(Yield, result => result.DividendYield)
            .Row("Changes", result => result.Changes is { } changes ? ChangeChoice.InWords(changes) : null)
            .Row(News, result => result.NewsEffect)
            .Row(Quantities.ErrorEstimate, result => result.NewsEffectError)
            .Row(Quantities.PriceAdjustment, result => result.PriceAdjustment)
            .Row(Quantities.ErrorEstimate, result => result.ErrorEstimate.PriceAdjustment)
            .Row(Quantities.VolatilityAdjustment, result => result.VolatilityAdjustment)
            .Row(Quantities.ErrorEstimate, result => result.ErrorEstimate.VolatilityAdjustment)
            .Row(Quantities.VolatilityChange, VolatilityChange)
            .Row(Quantities.LiquidityPremium, result => result.LiquidityPremium);
        var shown = new Presentation { Tables = { table.Build() } };
        if (stage.Results is [{ Changes: { } announced, NewsEffect: not null }, ..])
        {
            var effects = stage.Results.Select(result => result.NewsEffect);
            shown.Findings.Add(
                stage.Spanning(
                    $"The news of {ChangeChoice.InWords(announced)} would "
                        + $"{News.Change("today's price", effects, stage.InCurrency())}."
                )
            );
        }

        if (stage.IsFirstWithResults)
        {
            shown.Findings.Add(stage.Spanning(Finding(stage.Results, stage.InCurrency())));
            if (stage.Results.Select(Warning).OfType<string>().FirstOrDefault() is { } warning)
            {
                shown.Findings.Add(warning);
            }
        }

        return shown;
    }

    private static double? VolatilityChange(PerpetualResult result) =>
        result.VolatilityAdjustment / (result.InitialVolatility - result.VolatilityAdjustment);

    private static string? Warning(PerpetualResult result) =>
        Math.Abs(result.LiquidityPremium) > LargeAdjustment * result.DividendYield
            ? "Warning: the liquidity premium is over half the dividend yield, so the price adjustment, which is "
                + "linear in it, misleads. Quote the premium: "
                + "a price that is discounted at it changes by −premium/(yield + premium)."
            : null;

    private static string Finding(IReadOnlyList<PerpetualResult> results, string currency)
    {
        var rough = Quantities.PriceAdjustment with { Digits = 3 };
        var price = rough.Change("its price", results.Select(result => (double?)result.PriceAdjustment), currency);
        var premium = Quantities.LiquidityPremium.Range(results.Select(result => result.LiquidityPremium));
        var volatility = Quantities.VolatilityChange.Change("its volatility", results.Select(VolatilityChange));
        var percent = Words.Exact(100 * results[0].DividendYield);
        return $"If the stock pays dividends for ever, at a yield of {percent}%, trading costs {price}, "
            + $"a liquidity premium of {premium} a year. They {volatility}.";
    }
}
