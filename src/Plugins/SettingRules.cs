using System.ComponentModel.DataAnnotations;

namespace AssetPricing.Plugins;

/// <summary>A setting that must be above zero.</summary>
public sealed class PositiveAttribute : RangeAttribute
{
    /// <summary>Makes the rule.</summary>
    public PositiveAttribute()
        : base(0.0, double.MaxValue) => MinimumIsExclusive = true;
}

/// <summary>A setting that must be below zero, such as an elasticity. The error suggests the other sign.</summary>
public sealed class NegativeAttribute : RangeAttribute
{
    /// <summary>Makes the rule.</summary>
    public NegativeAttribute()
        : base(double.MinValue, 0.0) => MaximumIsExclusive = true;
}

/// <summary>A setting that must be a horizon, in days, that the solvers take.</summary>
public sealed class HorizonAttribute() : RangeAttribute(1e-6, HorizonModule.MostDays);

/// <summary>A setting that must be a relative tolerance that the solvers take.</summary>
public sealed class ToleranceAttribute() : RangeAttribute(GridChoice.SmallestTolerance, GridChoice.LargestTolerance);
