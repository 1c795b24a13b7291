namespace AssetPricing.Pipeline.Stages.Measures;

/// <summary>The result of the stage <c>measure</c>: what a past change of tax did. Effects are in logarithms.</summary>
public sealed record MeasureResult
{
    /// <summary>The first day under the new tax.</summary>
    public DateOnly Date { get; init; }

    /// <summary>The taxed stocks that were measured.</summary>
    public int TaxedStocks { get; init; }

    /// <summary>The controls that were.</summary>
    public int Controls { get; init; }

    /// <summary>The stocks with too few days of trading on a side of the date.</summary>
    public IReadOnlyList<string> LeftOut { get; init; } = [];

    /// <summary>The effect on the shares traded.</summary>
    public required MeasuredOutcome Volume { get; init; }

    /// <summary>The effect on volatility, if the prices show it.</summary>
    public MeasuredOutcome? Volatility { get; init; }

    /// <summary>Whether volatility is the day's range, and not the size of its return.</summary>
    public bool UsesRanges { get; init; }

    /// <summary>The return on the day of the news, if that is given.</summary>
    public MeasuredPrice? Price { get; init; }

    /// <summary>What the effect on volume implies. It takes a rate and a standard error.</summary>
    public ImpliedMultiple? ElasticityMultiple { get; init; }

    /// <summary>The effect on volume in each month around the date.</summary>
    public IReadOnlyList<MeasuredMonth> Months { get; init; } = [];

    /// <summary>The effect on volume at each false date.</summary>
    public IReadOnlyList<FalseDate> FalseDates { get; init; } = [];

    /// <summary>Without a standard error: the further months of rows that would give one, if any would.</summary>
    public int? MonthsNeeded { get; init; }

    /// <summary>What else bears on the result.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];
}

/// <summary>An effect on the taxed stocks, against the controls.</summary>
/// <param name="Effect">In logarithms.</param>
/// <param name="StandardError">From the false dates. Null with fewer than six.</param>
/// <param name="ClusteredError">The error if stocks were independent, which understates the uncertainty.</param>
/// <param name="Placebos">The number of false dates.</param>
/// <param name="WasDrifting">Whether the two sides were moving apart before the date.</param>
/// <param name="Predicted">By a costing of the taxed stocks, as they were before the date.</param>
public sealed record MeasuredOutcome(
    double Effect,
    double? StandardError,
    double ClusteredError,
    int Placebos,
    bool WasDrifting,
    double? Predicted
);

/// <summary>The taxed stocks' log return less the controls'.</summary>
/// <param name="Date">The first day, from that of the news, on which both have prices.</param>
/// <param name="Effect">On that day.</param>
/// <param name="StandardError">The standard deviation over the days before.</param>
/// <param name="Predicted">The capitalised effect of a costing.</param>
public sealed record MeasuredPrice(DateOnly Date, double Effect, double StandardError, double? Predicted);

/// <summary>Multiples of the elasticities. An effect of the wrong sign gives 0, and one out of reach null.</summary>
/// <param name="Value">That at which the prediction meets the effect.</param>
/// <param name="Low">That for an effect two standard errors weaker.</param>
/// <param name="High">That for one two standard errors stronger.</param>
public sealed record ImpliedMultiple(double? Value, double? Low, double? High);

/// <summary>The gap between taxed stocks and controls in one month, against the months before the date.</summary>
/// <param name="Month">0 is the first under the new tax.</param>
/// <param name="Effect">In logarithms.</param>
/// <param name="StandardError">From the false dates.</param>
public sealed record MeasuredMonth(int Month, double Effect, double? StandardError);

/// <summary>A date on which nothing changed.</summary>
/// <param name="Effect">What the same method finds there.</param>
public sealed record FalseDate(DateOnly Date, double Effect);
