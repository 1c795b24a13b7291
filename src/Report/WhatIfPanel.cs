using System.Globalization;
using System.Text.Json.Nodes;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Report.Html;

namespace AssetPricing.Report;

/// <summary>
/// Sliders, outcomes and a curve, at the initial choice. Every other choice is in the panel's data, as finished text
/// and places on the chart, which report.js only looks up.
/// </summary>
/// <param name="name">Plain letters that no other panel of the page has.</param>
internal sealed class WhatIfPanel(WhatIf whatIf, string name, string? currency)
{
    private const string NotSolved = "not solved";

    private const string Key = "<p class=\"note key\">at the chosen assumptions, with a dot at the chosen value</p>";

    private readonly List<Quantity> outcomes = [.. whatIf.Outcomes.Select(outcome => outcome.In(currency))];

    /// <summary>Each control's values, in the order of its slider.</summary>
    private readonly List<List<double?>> choices =
    [
        .. whatIf.Controls.Select((_, i) => whatIf.Rows.Select(row => row[i]).Distinct().Order().ToList()),
    ];

    public string Markup()
    {
        var start = whatIf.Rows.FirstOrDefault(row => IsInitial(row, fromControl: 0));
        var texts = start is null ? outcomes.Select(_ => NotSolved) : Texts(start);
        var values = outcomes.Zip(texts, (outcome, text) =>
            $"<div><dt>{Escape(outcome.Heading())}</dt><dd>{Escape(text)}</dd></div>"
        );
        var chart = Chart();
        var svg = chart?.Svg.Replace("</svg>", "<polyline class=\"chosen\"/><circle class=\"chosen\" r=\"0\"/></svg>");
        return $"<div class=\"what-if\"><div>{string.Concat(whatIf.Controls.Select(Slider))}"
            + $"<dl aria-live=\"polite\">{string.Concat(values)}</dl>"
            + "<p><button type=\"button\" disabled>Reset to the run's own values</button></p>"
            + $"<p class=\"status\" role=\"status\"></p></div><div>{svg}{(svg is null ? "" : Key)}</div>"
            + $"<script type=\"application/json\">{Data(chart).ToJsonString()}</script></div>"
            + Note("Every value was computed during the run. The page's address keeps your choice.")
            + $"<noscript>{Note("Scripts are off, so the sliders stay at the run's own values.")}</noscript>";
    }

    private static JsonArray List(IEnumerable<string> items) => [.. items.Select(item => (JsonNode)item)];

    /// <summary>A setting is shown as it would be typed.</summary>
    private static string Label(Control control, double? value) =>
        value switch
        {
            null => control.NullLabel,
            _ when control.Quantity.Format == NumberFormat.Percent => $"{Words.Exact(100 * value)}%",
            _ => Words.Exact(value),
        };

    private bool IsInitial(double?[] row, int fromControl) =>
        whatIf.Controls.Zip(row, (control, value) => control.Initial == value).Skip(fromControl).All(same => same);

    private IEnumerable<int> Places(double?[] row) => choices.Select((own, control) => own.IndexOf(row[control]));

    private IEnumerable<string> Texts(double?[] row) =>
        outcomes.Select((outcome, i) => row[choices.Count + i] is { } value ? outcome.Show(value) : NotSolved);

    private (double X, double Y)? Point(double?[] row) =>
        (row[0], row[choices.Count]) is ({ } x, { } y) ? (x, y) : null;

    private string Slider(Control control, int index)
    {
        var label = Escape(Label(control, control.Initial));
        var start = choices[index].IndexOf(control.Initial);
        return $"<label><span>{Escape(control.Quantity.In(currency).Heading())}</span> <b>{label}</b>"
            + $"<input type=\"range\" min=\"0\" max=\"{choices[index].Count - 1}\" value=\"{start}\" "
            + $"aria-valuetext=\"{label}\" autocomplete=\"off\" disabled></label>"
            + (control.Note is null ? "" : Note(control.Note));
    }

    /// <summary>The initial curve, on axes that hold every other.</summary>
    private Plot.Framed? Chart()
    {
        const int Grey = 5;
        var all = whatIf.Rows.Select(Point).OfType<(double, double)>().ToList();
        var own = whatIf.Rows.Where(row => IsInitial(row, fromControl: 1)).Select(Point);
        var curve = new Curve("at the run's own assumptions", Grey, own.OfType<(double, double)>().Order());
        var across = whatIf.Controls[0].Quantity.In(currency);
        var figure = new Figure(name, $"{outcomes[0].Label} at the chosen values", "", across, outcomes[0], [curve])
        {
            Marks = whatIf.Marks ?? [],
        };
        return all.Count > 1 ? Plot.Frame(figure, $"What-if-{name}", all) : null;
    }

    /// <summary>The writer of JSON escapes every character that could end the element around it.</summary>
    private JsonObject Data(Plot.Framed? chart)
    {
        JsonNode Described(Control control, int index) =>
            new JsonObject
            {
                ["key"] = $"{name}.{control.Quantity.Key}",
                ["values"] = List(
                    choices[index].Select(value => value?.ToString("G12", CultureInfo.InvariantCulture) ?? "none")
                ),
                ["labels"] = List(choices[index].Select(value => Label(control, value))),
            };

        var rows = new JsonObject();
        foreach (var row in whatIf.Rows)
        {
            var place = Point(row) is { } point ? chart?.Place(point) : null;
            rows[string.Join(',', Places(row))] = new JsonObject { ["texts"] = List(Texts(row)), ["place"] = place };
        }

        return new JsonObject
        {
            ["controls"] = new JsonArray([.. whatIf.Controls.Select(Described)]),
            ["rows"] = rows,
            ["missing"] = NotSolved,
        };
    }
}
