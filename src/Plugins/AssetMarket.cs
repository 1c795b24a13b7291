using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>
/// Several assets, calibrated together. Its solvers throw a <see cref="ModelFailure"/> where they have no result, and
/// stop when the user interrupts the run.
/// </summary>
public sealed class AssetMarket
{
    private readonly Action checkpoint;
    private readonly Lazy<FSharpResult<AssetsLongRun, ModelError>> untaxed;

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
        untaxed = new(() =>
            Calibrated.Solved?.Value is { } solved
                ? FSharpResult<AssetsLongRun, ModelError>.NewOk(solved)
                : SeveralAssets.longRunUnderWith(checkpoint, Calibrated.Economy, Calibrated.Costs)
        );
    }

    /// <summary>Its economy and costs, for anything that a script can do.</summary>
    public CalibratedPanel Calibrated { get; }

    /// <summary>The turnovers and the welfare loss, far from any horizon.</summary>
    public AssetsLongRun LongRun() => untaxed.Value.OrFail();

    /// <summary>The prices and volatilities over a horizon in days. Null unless the cost is quadratic.</summary>
    public AssetsEquilibrium? FiniteHorizon(double horizon) =>
        Calibrated.Impact?.Value is { } impact
            ? SeveralAssets.finiteHorizonWith(checkpoint, horizon, Calibrated.Economy, impact).OrFail()
            : null;

    /// <summary>The long run under a rate for each asset: the fraction of its price that each side pays.</summary>
    public AssetsTaxOutcome Tax(IEnumerable<double> rates) =>
        SeveralAssets
            .taxWith(checkpoint, () => untaxed.Value, ListModule.OfSeq(rates), Calibrated.Economy, Calibrated.Costs)
            .OrFail();
}
