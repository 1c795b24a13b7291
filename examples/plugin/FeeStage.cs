using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;

namespace ExamplePlugin;

/// <summary>Adds each fee to the cost and solves the long-run equilibrium again. Buyer and seller both pay it.</summary>
public sealed class FeeStage : IStage<FeeStage.Settings>
{
    public StageResult Run(Settings settings, StageContext context)
    {
        var rows = new List<double[]>();
        foreach (var fee in settings.Fees)
        {
            var turnover = context.SolveLongRun(context.Cost.Plus(TradingCost.Proportional(fee))).Turnover;
            rows.Add([fee, turnover, 2 * fee * turnover]);
            context.ReportProgress((double)rows.Count / settings.Fees.Length);
        }

        var best = rows.MaxBy(row => row[2])!;
        return new()
        {
            Fields = { ["bestFee"] = best[0], ["revenue"] = best[2] },
            Tables = [new ResultTable("fees", ["fee", "turnover", "revenue"], rows)],
        };
    }

    public sealed class Settings
    {
        [Length(1, 100), Range(1e-9, 1e3), Description("The fees to compare, in currency a share.")]
        public required double[] Fees { get; init; }
    }
}
