using AssetPricing.Data;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Markets;

/// <summary>The net under every reading of volume: a wrong unit shows as a turnover that no market has.</summary>
internal static class TurnoverCheck
{
    /// <param name="turnover">Shares traded a day. None at all is a deliberate choice.</param>
    /// <param name="hasRows">Whether the market was read from a file or a data source.</param>
    public static IEnumerable<string> Warnings(double? turnover, double? shares, double daysPerYear, bool hasRows)
    {
        var yearly = turnover * daysPerYear / shares;
        var remedy = hasRows
            ? "Check the units of the share count, and of the volume, which --volume-unit states."
            : "Check the units of the share count and of the turnover.";
        if (turnover > shares)
        {
            yield return $"More shares trade each day ({Validation.show(turnover.Value)}) "
                + $"than exist ({Validation.show(shares.Value)}). {remedy}";
        }
        else if (yearly is (> 0 and < Limits.LeastYearlyTurnover) or > Limits.MostYearlyTurnover)
        {
            yield return $"The yearly turnover is {Words.Number(yearly, 2)} times the shares outstanding, "
                + $"far {(yearly < Limits.LeastYearlyTurnover ? "below" : "above")} what markets show. {remedy}";
        }
    }
}
