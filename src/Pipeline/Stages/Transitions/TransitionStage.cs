using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Stages.Transitions;

internal sealed class TransitionSettings
{
    [MinLength(1), Description("Changes of the tax or the cost, which are announced on day 0.")]
    public required ChangeChoice[] Changes { get; init; }

    [Range(1, 2500), Description("The trading days to follow. By default, up to 60 after the last change.")]
    public int? Days { get; init; }
}

/// <summary>Expected turnover and revenue day by day, from the news of a change to the new long run.</summary>
internal sealed class TransitionStage : IStage<TransitionSettings, TransitionResult>
{
    private const int DaysAfter = 60;
    private const int MostDays = 2500;
    private const string DaysTable = "days";

    private static readonly Quantity Day = new("day", "Trading day after the news", Format: NumberFormat.Exact);
    private static readonly Quantity Revenue = Quantity.Amount("revenue", "Revenue", "currency a day");
    private static readonly Quantity Change = Quantity.Percent("turnoverChange", "Turnover, against before the news");
    private static readonly Quantity Eve = Change with { Label = "On the last day before the first change" };
    private static readonly Quantity FirstDay = Change with { Label = "On its first day" };
    private static readonly Quantity Settled = Change with { Label = "Turnover in the new long run" };
    private static readonly Quantity Total = Revenue with { Label = "Revenue over these days", Unit = "currency" };
    private static readonly Quantity Before = Quantities.Turnover with
    {
        Key = "turnoverBefore",
        Label = "Turnover before the news",
    };
    private static readonly Quantity After = Quantities.Turnover with { Key = "turnoverAfter", Label = Settled.Label };

    public bool Leads => true;

    public IEnumerable<Headline> Headlines =>
        [
            Headline.Of<TransitionResult>(Before, result => result.TurnoverBefore),
            Headline.Of<TransitionResult>(After, result => result.TurnoverAfter),
        ];

    public StageResult<TransitionResult> Run(TransitionSettings settings, StageContext context)
    {
        var days = settings.Days ?? Math.Min(MostDays, (int)settings.Changes.Max(change => change.Day) + DaysAfter);
        var solved = context.SolveTransition(ChangeChoice.Apply(settings.Changes, context.ValuedMarket), days);
        var (turnover, revenue) = (solved.Turnover, solved.Revenue);
        var result = new TransitionResult
        {
            Changes = settings.Changes,
            TurnoverBefore = solved.Before.Turnover,
            TurnoverAfter = solved.After.Turnover,
            Turnover = [.. turnover.Select(day => day.Value)],
            Revenue = [.. revenue.Select(day => day.Value)],
            ErrorEstimate = new(turnover.Max(day => day.Error.Value), revenue.Max(day => day.Error.Value)),
        };
        var table = ResultTable.Of(
            DaysTable,
            Enumerable.Range(0, days),
            (Day, index => index + 1),
            (Quantities.Turnover, index => turnover[index].Value),
            (Change, index => Relative(result, turnover[index])),
            (Revenue, index => revenue[index].Value)
        );
        return new(result) { Tables = [table] };
    }

    public Presentation Show(ShownStage<TransitionResult> stage)
    {
        var table = stage
            .Table("From the news to the new long run")
            .Row("Changes", result => ChangeChoice.InWords(result.Changes))
            .Row(Before, result => result.TurnoverBefore)
            .Row(Eve, result => AroundFirstChange(result, -1))
            .Row(FirstDay, result => AroundFirstChange(result, 0))
            .Row(Settled, result => Relative(result, result.TurnoverAfter))
            .Row(Change with { Label = "Largest error of a day", Digits = 2 }, result =>
                result.ErrorEstimate.Turnover / result.TurnoverBefore
            )
            .Row(Total, result => result.Revenue.Sum());
        var shown = new Presentation { Tables = { table.Build() } };
        if (stage.Results is [var first, ..])
        {
            shown.Findings.Add(stage.Spanning(Finding(stage.Results)));
            shown.Figures.Add(
                new Figure(
                    stage.Name,
                    "Trading around an announced change",
                    "Expected turnover on each day. Agents trade ahead of a higher cost, and then have less left to "
                        + "do.",
                    Day,
                    Change,
                    stage.Curves(DaysTable, Day, Change)
                )
                {
                    Marks = [.. first.Changes.Select(change => new Mark("change", change.Day + 0.5))],
                }
            );
        }

        return shown;
    }

    private static double? Relative(TransitionResult result, double turnover) => (turnover / result.TurnoverBefore) - 1;

    /// <summary>
    /// The relative turnover so many days after the first change's first day, if that day was followed.
    /// </summary>
    private static double? AroundFirstChange(TransitionResult result, int offset)
    {
        var index = (int)result.Changes.Min(change => change.Day) + offset;
        return index >= 0 && index < result.Turnover.Count ? Relative(result, result.Turnover[index]) : null;
    }

    private static string Finding(IReadOnlyList<TransitionResult> results)
    {
        string? OnDay(int offset, string when) =>
            AroundFirstChange(results[0], offset) is null
                ? null
                : $"{Change.Change("turnover", results.Select(result => AroundFirstChange(result, offset)))} {when}, ";

        var settled = Change.Change("turnover", results.Select(result => Relative(result, result.TurnoverAfter)));
        var early = OnDay(-1, "on the eve") + OnDay(0, "on the first day");
        return $"The news of {ChangeChoice.InWords(results[0].Changes)} would {early}{(early.Length > 0 ? "and " : "")}"
            + $"{settled} in the long run.";
    }
}
