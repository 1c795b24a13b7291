using AssetPricing;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using static AssetPricing.Pipeline.Stages.Measures.MeasureStudy;

namespace AssetPricing.Pipeline.Stages.Measures;

/// <summary>Shows what an episode did. Readers see percentage changes, and not logarithms.</summary>
internal static class MeasurePresentation
{
    /// <summary>A range of multiples from 0 to this holds all that past taxes allow.</summary>
    private const double HighestUsualMultiple = 2;

    private static readonly Quantity Gap = Quantity.Percent("effect", "Volume against controls");

    public static Presentation Of(ShownStage<MeasureResult> stage)
    {
        if (stage.Cases.FirstOrDefault(@case => @case.Result is not null)?.Result is not { } result)
        {
            return new Presentation { Tables = { stage.Table("A past change").Build() } };
        }

        string[] basis =
        [
            $"{result.TaxedStocks} taxed stocks are compared with {result.Controls} controls, each stock alike.",
            result.UsesRanges ? "Volatility is the day's range." : "Volatility is the size of the day's return.",
        ];
        List<string> limits = [.. Limits(result), .. result.Notes];
        var answer = Answer(result);
        var implied = result.ElasticityMultiple is { } multiple ? Implied(multiple) : [];
        return new Presentation
        {
            Title = stage.Title("The past change in detail"),
            Subject = "What a change of tax did",
            Summary = new Summary(Headline(result.Volume), answer, Table(stage.Title("Measured and predicted"), result))
            {
                Figure = MonthsFigure(stage.Name, result),
                Basis = basis,
                Limits = limits,
            },
            Findings = [answer, .. implied, .. basis, .. limits],
            Figures = result.FalseDates.Count > 0 ? [FalseDatesFigure(stage.Name, result)] : [],
        };
    }

    private static double Change(double logarithm) => Math.Exp(logarithm) - 1;

    private static string Percent(double? logarithm) => logarithm is { } known ? Gap.Show(Change(known)) : "";

    private static string Interval(double effect, double? error) =>
        error is null ? "" : $"{Percent(effect - Reach * error)} to {Percent(effect + Reach * error)}";

    /// <summary>An estimate never stands without its interval.</summary>
    private static string Headline(MeasuredOutcome volume)
    {
        var interval = volume.StandardError is null ? "no interval" : Interval(volume.Effect, volume.StandardError);
        return $"Volume changed by {Percent(volume.Effect)} ({interval})";
    }

    private static string Answer(MeasureResult result)
    {
        var volume = result.Volume;
        var interval = volume.StandardError is null
            ? "which has no interval"
            : $"within {Interval(volume.Effect, volume.StandardError)} by {volume.Placebos} false dates";
        var predicted = volume.Predicted is null ? "" : $", where a costing predicts {Percent(volume.Predicted)}";
        return $"From {result.Date:O} the taxed stocks' volume changed by {Percent(volume.Effect)} against the "
            + $"controls, {interval}{predicted}.";
    }

    private static IEnumerable<string> Implied(ImpliedMultiple multiple)
    {
        static string Shown(double? value) => Words.Exact(Math.Round(value ?? 0, 2));

        if (multiple.Value is null)
        {
            yield return "No multiple of the elasticities gives so large an effect. Check the rate and the costs.";
            yield break;
        }

        var high = multiple.High is null ? "or more" : $"to {Shown(multiple.High)}";
        yield return $"That implies {Shown(multiple.Value)} times the elasticities, in a range of "
            + $"{Shown(multiple.Low)} {high}. To cost a tax with it: asset-pricing tax FILE --rate RATE "
            + $"--elasticity-multiple {Shown(multiple.Value)}";
        if (multiple is { Low: 0, High: null or >= HighestUsualMultiple })
        {
            yield return "This episode cannot tell: its range holds both no effect and twice the default.";
        }
    }

    private static IEnumerable<string> Limits(MeasureResult result)
    {
        if (result.Volume.StandardError is null)
        {
            var remedy = result.MonthsNeeded is { } more
                ? $"It needs {more} more {(more == 1 ? "month" : "months")} of rows."
                : "Take a shorter window, or stocks with longer histories.";
            yield return $"The history allows {result.Volume.Placebos} false dates, and an interval or an elasticity "
                + $"takes {EpisodeModule.FewestPlacebos}. {remedy}";
        }

        foreach (var (name, outcome) in new[] { ("volume", result.Volume), ("volatility", result.Volatility) })
        {
            if (outcome is { WasDrifting: true })
            {
                yield return $"The two groups' {name} was already drifting apart before the date, so not all of "
                    + "that effect may be the tax's.";
            }
        }

        if (result.LeftOut.Count > 0)
        {
            yield return $"Left out, with fewer than {EpisodeModule.FewestRows} days of trading on a side of the "
                + $"date: {Words.Some(result.LeftOut)}.";
        }
    }

    private static TextTable Table(string title, MeasureResult result)
    {
        static string[] Row(string name, double effect, double? error, double? predicted) =>
            [name, Percent(effect), Interval(effect, error), Percent(predicted)];

        var volume = result.Volume;
        List<string[]> rows = [Row("Volume", volume.Effect, volume.StandardError, volume.Predicted)];
        if (result.Volatility is { } volatility)
        {
            rows.Add(Row("Volatility", volatility.Effect, volatility.StandardError, volatility.Predicted));
        }

        if (result.Price is { } price)
        {
            rows.Add(Row($"Price on {price.Date:O}", price.Effect, price.StandardError, price.Predicted));
        }

        return new TextTable(title, ["Measured", "Within two standard errors", "Predicted"], rows);
    }

    private static Figure MonthsFigure(string stage, MeasureResult result)
    {
        Curve Monthly(string name, int style, Func<MeasuredMonth, double?> read) =>
            new(name, style, result.Months.Select(month => (month.Month + 0.5, Change(read(month) ?? double.NaN))));

        Curve[] curves =
        [
            Monthly("Measured", 0, month => month.Effect),
            Monthly("Predicted", 1, month => month.Month >= 0 ? result.Volume.Predicted : null),
            Monthly("Two standard errors above", 2, month => month.Effect + Reach * month.StandardError),
            Monthly("Two below", 2, month => month.Effect - Reach * month.StandardError),
        ];
        return new Figure(
            $"{stage}-months",
            "The gap in volume, month by month",
            "Taxed stocks against controls, each from its own mean before the date.",
            new("month", "Months from the change"),
            Gap,
            [.. curves.Where(curve => curve.Points.Count > 0)]
        )
        {
            Marks = [new("The change", 0)],
        };
    }

    private static Figure FalseDatesFigure(string stage, MeasureResult result)
    {
        const double DaysInYear = 365.25;
        var points = result.FalseDates.Select(own =>
            ((own.Date.DayNumber - result.Date.DayNumber) / DaysInYear, Change(own.Effect))
        );
        return new Figure(
            $"{stage}-false-dates",
            "The same estimate at false dates",
            "No tax changed on them, so their spread is what chance alone gives.",
            new("years", "Years from the change"),
            Gap,
            [
                new("False dates", 0, points) { AsMarkers = true },
                new("The true date", 1, [(0, Change(result.Volume.Effect))]) { AsMarkers = true, IsEmphasised = true },
            ]
        );
    }
}
