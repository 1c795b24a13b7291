using Microsoft.FSharp.Collections;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Tests;

/// <summary>The paper's calibrated economies and costs.</summary>
internal static class Paper
{
    public const double FirstAversion = 1.2465e-13;

    public static Cost QuadraticCost => CostModule.power(1.08e-10, 2).OrThrow();

    public static Cost PowerCost => CostModule.power(5.22e-6, 1.5).OrThrow();

    public static Model Quadratic(double horizon = 20) => ModelModule.create(horizon, Economy(2.19e10), QuadraticCost);

    public static Model Power(double horizon = 20) => ModelModule.create(horizon, Economy(2.33e10), PowerCost);

    public static Model Steep() => ModelModule.create(20, Economy(2.5e10), CostModule.power(0.019, 1.125).OrThrow());

    public static Economy Economy(double endowment, double? other = null, double? position = null, double aversionRatio = 2) => new(
        1.88,
        2.46e11,
        124.11,
        ListModule.OfSeq([new Agent(FirstAversion, endowment, OptionModule.OfNullable(position)), new Agent(aversionRatio * FirstAversion, other ?? -endowment, null)]));
}
