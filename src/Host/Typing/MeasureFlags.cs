namespace AssetPricing.Host.Typing;

/// <summary>The flags of an experiment that measures a past change of tax.</summary>
internal sealed class MeasureFlags() : StockStageFlags("measure")
{
    public override IEnumerable<Shortcut> Shortcuts { get; } =
    [
        new("--date", $"{Stage}.date", "The first day under the new tax, as in 2012-08-01."),
        new("--taxed", $"{Stage}.taxed", "The groups that it fell on, or without a group column the stocks.", Names),
        new(
            "--rate",
            $"{Stage}.rate",
            "The new tax, as in 0.1% or buyer:0.2%, for a prediction.",
            TypedNumbers.Tax,
            Shortcut.SuspectCost
        ),
        new("--news", $"{Stage}.news", "The first trading day after the announcement."),
        new("--other-changes", $"{Stage}.otherChanges", "The dates of other changes of tax, for either side.", Names),
        new(
            "--months",
            $"{Stage}.months",
            "The window on each side of the date. It is 6 by default.",
            TypedNumbers.Count
        ),
        .. Assumptions(),
    ];
}
