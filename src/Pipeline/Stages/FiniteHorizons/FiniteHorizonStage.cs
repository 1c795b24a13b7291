using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.FiniteHorizons;

/// <summary>Price, volatility and liquidity premium over a horizon, by the solver of the user's choice.</summary>
internal sealed class FiniteHorizonStage : IStage<FiniteHorizonSettings, FiniteHorizonResult>
{
    public bool Leads => true;

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<FiniteHorizonResult>(Quantities.LiquidityPremium, result => result.LiquidityPremium),
            Headline.Of<FiniteHorizonResult>(Quantities.PriceAdjustment, result => result.PriceAdjustment),
            Headline.Of<FiniteHorizonResult>(Quantities.VolatilityAdjustment, result => result.VolatilityAdjustment),
        ];

    public StageResult<FiniteHorizonResult> Run(FiniteHorizonSettings settings, StageContext context)
    {
        var solved = context.SolveFiniteHorizon(settings.Problem());
        var result = new FiniteHorizonResult
        {
            Solver = solved.Solver,
            Horizon = settings.Horizon,
            Volatility = settings.Volatility,
            Dividend = settings.Dividend?.Stated,
            LiquidityFactor = settings.LiquidityFactor,
            VolatilityFactor = settings.VolatilityFactor,
            Changes = settings.Changes,
            InitialPrice = solved.Initial?.Price,
            InitialVolatility = solved.Initial?.Volatility,
            InitialReturn = solved.Initial?.Return,
            PriceAdjustment = solved.Initial?.PriceAdjustment,
            VolatilityAdjustment = solved.Initial?.VolatilityAdjustment,
            LiquidityPremium = solved.LiquidityPremium,
            ErrorEstimate = solved.ErrorEstimate,
            Warning = solved.Warning,
            Loss = solved.Loss,
            Iterations = solved.Iterations,
            Details =
                solved.Details.Count == 0
                    ? null
                    : solved.Details.ToDictionary(field => field.Key, field => (object?)field.Value),
        };
        return new(result)
        {
            Status = solved.Status,
            Message = solved.Message,
            Tables = solved.Tables,
            Network = solved.Network,
        };
    }

    public Presentation Show(ShownStage<FiniteHorizonResult> stage) =>
        new()
        {
            Findings =
            [
                .. FiniteHorizonSummary.Findings(stage),
                .. stage.Results.Select(result => result.Warning).OfType<string>().Take(1),
            ],
            Tables = { FiniteHorizonSummary.Table(stage) },
            Figures = stage.Typical is { } typical ? [.. new FiniteHorizonFigures(stage, typical).All()] : [],
        };

    public bool TakesLong(FiniteHorizonSettings settings, StageContext uncalibrated) =>
        settings.Problem().Trains(uncalibrated);
}
