using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>
/// Several assets, calibrated together. Its solvers throw a <see cref="ModelFailure"/> where they have no result, and
/// stop when the user interrupts the run.
/// </summary>
public sealed class AssetMarket
{
    /// <summary>The relative error of the prices and volatilities, unless another is asked for.</summary>
    public const double DefaultTolerance = 1e-6;

    private readonly Action checkpoint;

    internal AssetMarket(
        PanelFigures figures,
        Targets settings,
        double[] shareCosts,
        Cost cost,
        CancellationToken cancellation
    )
    {
        checkpoint = cancellation.ThrowIfCancellationRequested;
        Calibrated = PanelCalibration.matchingScalesWith(checkpoint, settings, shareCosts, figures, cost).OrFail();
    }

    /// <summary>Its economy and costs, for anything that a script can do.</summary>
    public CalibratedPanel Calibrated { get; }

    /// <summary>The turnovers and the welfare loss, far from any horizon.</summary>
    public AssetsLongRun LongRun() => Calibrated.Solved;

    /// <summary>The prices and volatilities over a horizon in days. Null unless the cost is quadratic.</summary>
    public AssetsEquilibrium? FiniteHorizon(double horizon) => FiniteHorizon(horizon, DefaultTolerance);

    /// <summary>The same to a relative error of your own.</summary>
    public AssetsEquilibrium? FiniteHorizon(double horizon, double tolerance) =>
        Calibrated.Portfolios?.Value is { } portfolios
            ? MatrixRiccatiModule.solve(checkpoint, tolerance, horizon, Calibrated.Economy, portfolios).OrFail()
            : null;

    /// <summary>The long run under a rate for each asset: the fraction of its price that each side pays.</summary>
    public AssetsTaxOutcome Tax(IEnumerable<double> rates) =>
        SeveralAssets
            .taxWith(
                checkpoint,
                () => FSharpResult<AssetsLongRun, ModelError>.NewOk(Calibrated.Solved),
                ListModule.OfSeq(rates),
                Calibrated.Economy,
                Calibrated.Costs
            )
            .OrFail();
}
