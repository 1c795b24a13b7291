using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Costings.CostingQuantities;

namespace AssetPricing.Pipeline.Stages.Costings;

/// <summary>A costing by fiscal year.</summary>
internal static class CostingForecast
{
    /// <summary>Figures that an experiment states have no dates, and stand for the first year.</summary>
    public static Forecast Of(ForecastSettings settings, StageContext context)
    {
        var period = context.Stocks!.BaseYear;
        var start = settings.Start
            ?? period?.To.AddDays(1)
            ?? throw new SettingError("forecast.start", "It is missing.", "Give a first day, as in 2028-04-01.");
        if (start.Year + settings.Years > DateOnly.MaxValue.Year)
        {
            throw new SettingError("forecast.start", "The years pass the end of the calendar.", "Start earlier.");
        }

        var (first, last) = period is null ? (start, start.AddYears(1).AddDays(-1)) : (period.From, period.To);
        var middle = DateOnly.FromDayNumber((first.DayNumber + last.DayNumber) / 2);
        return new(start, settings.Years, settings.Growth, middle, settings.Offset, context.DaysPerYear);
    }

    public static CostingRow Add(
        CostingRow row,
        Forecast forecast,
        double[]? phaseIn,
        TaxDesign design,
        Costing costing
    )
    {
        static BudgetYear Stored(ForecastYear year) =>
            new(year.Start, year.Revenue, year.RevenueChange, year.Offset, year.NetChange);

        var projection = ForecastModule.project(forecast, phaseIn ?? [], design, costing).OrFail();
        return row with
        {
            PhaseIn = phaseIn,
            Years = [.. projection.Years.Select(Stored)],
            NetChange = projection.NetChange,
            NetChangeRange = new(projection.NetChangeRange.Item1, projection.NetChangeRange.Item2),
        };
    }

    /// <summary>A proposal's sum over the years, in words.</summary>
    public static string? Answer(CostingResult result, CostingRow row)
    {
        if (result.Forecast is not { } forecast || row.NetChangeRange is not var (low, high))
        {
            return null;
        }

        var years = forecast.Years == 1 ? "the year" : $"{forecast.Years} years";
        return $"Over {years} from {forecast.Start:O} the net change is {Money(row.NetChange, result.Currency)}, in a "
            + $"range of {Money(low, result.Currency)} to {Money(high, result.Currency)}.";
    }

    public static string? Assumed(CostingResult result)
    {
        if (result.Forecast is not { } forecast)
        {
            return null;
        }

        static string Percent(double share) => $"{Words.Exact(100 * share)}%";

        var growth = forecast.Growth == 0 ? "no growth" : $"growth of {Percent(forecast.Growth)} a year";
        var offset = forecast.Offset == 0 ? "nothing" : $"{Percent(forecast.Offset)} of any change";
        var names = new DesignNames(result);
        var phased =
            from row in result.Rows
            where row.PhaseIn?.Count > 0
            select $" Of the change of rates to {names.Of(row)}, the first years have "
                + $"{string.Join(", ", row.PhaseIn!.Select(Percent))} in force.";
        return $"The forecast assumes {growth} in the value traded, and that other taxes lose {offset}."
            + string.Concat(phased);
    }
}
