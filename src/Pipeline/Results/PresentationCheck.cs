using AssetPricing.Plugins.Showing;

namespace AssetPricing.Pipeline.Results;

/// <summary>Refuses what the page and the terminal could not draw, or a run could not store.</summary>
internal static class PresentationCheck
{
    public static Presentation Checked(Presentation shown)
    {
        Require(
            !Texts(shown).Contains(null) && shown.AllTables.All(table => table.Rows.All(row => row.Count > 0)),
            "A text is null, or a row has no label."
        );
        Require(
            shown.Listings.Concat(shown.Sheets).All(IsSound),
            "A listing has no column of text, columns of different lengths, or a number that is not finite."
        );
        Require(
            shown.WhatIf is null || IsSound(shown.WhatIf),
            "A what-if lacks a control, an outcome or an initial value, or a row is misshapen or not finite."
        );
        return shown;
    }

    private static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidOperationException(fault);
        }
    }

    private static bool AreFinite(IEnumerable<double?> values) => values.All(value => double.IsFinite(value ?? 0));

    private static bool IsSound(Listing listing) =>
        listing.Texts is [{ Cells.Count: var count }, ..]
        && listing.Texts.All(column => column.Cells.Count == count)
        && listing.Numbers.All(column => column.Values.Count == count && AreFinite(column.Values));

    private static bool IsSound(WhatIf whatIf) =>
        whatIf is { Controls.Count: > 0 and var controls, Outcomes.Count: > 0 and var outcomes }
        && whatIf.Rows.All(row => row.Length == controls + outcomes && AreFinite(row))
        && whatIf.Controls.Index().All(control => whatIf.Rows.Any(row => row[control.Index] == control.Item.Initial));

    private static IEnumerable<string?> Texts(Presentation shown) =>
        [
            .. shown.Findings,
            .. shown.Summary is { } own ? [own.Result, own.Answer, .. own.Basis, .. own.Limits] : Array.Empty<string>(),
            .. shown.AllTables.SelectMany(Texts),
            .. shown.AllFigures.SelectMany(Texts),
            .. shown.Listings.Concat(shown.Sheets).SelectMany(Texts),
            .. (shown.WhatIf?.Controls ?? []).SelectMany(control => Texts(control.Quantity).Append(control.NullLabel)),
            .. (shown.WhatIf?.Outcomes ?? []).SelectMany(Texts),
        ];

    private static IEnumerable<string> Texts(Quantity quantity) =>
        [quantity.Key, quantity.Label, quantity.Unit, quantity.AxisUnit];

    private static IEnumerable<string> Texts(TextTable table) =>
        [table.Title, .. table.Columns, .. table.Rows.SelectMany(row => row)];

    private static IEnumerable<string> Texts(Figure figure) =>
        [
            figure.Name,
            figure.Title,
            figure.Caption,
            .. Texts(figure.X),
            .. Texts(figure.Y),
            .. figure.Curves.Select(curve => curve.Name),
            .. figure.Marks.Select(mark => mark.Label),
        ];

    private static IEnumerable<string> Texts(Listing listing) =>
        [
            listing.Title,
            .. listing.Texts.SelectMany(column => column.Cells.Append(column.Heading)),
            .. listing.Numbers.SelectMany(column => Texts(column.Quantity)),
        ];
}
