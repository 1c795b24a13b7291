using AssetPricing;
using AssetPricing.Pipeline.Stages.Costings;
using AssetPricing.Plugins;
using AssetPricing.Plugins.Showing;
using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Stages.Measures;

/// <summary>Measures one episode, and predicts it from the taxed stocks as they were before it.</summary>
internal sealed class MeasureStudy(MeasureSettings settings, StageContext context)
{
    /// <summary>An interval reaches so many standard errors to each side.</summary>
    public const double Reach = 2;

    public MeasureResult Run()
    {
        if (context.Stocks is not { Listed.Count: > 1 } stocks)
        {
            throw new SettingError("", "There are no stocks to compare.", "Give a panel of taxed stocks and controls.");
        }

        var taxed = Taxed(stocks);
        var episode = new Episode(
            settings.Date,
            settings.Months,
            settings.OtherChanges,
            [.. taxed.Select(stock => stock.History!)],
            [.. stocks.Listed.Except(taxed).Select(stock => stock.History!)]
        );
        var effects = context.Map([EpisodeModule.volume, EpisodeModule.volatility], (Measurement measure) =>
            measure(episode)
        );
        var (volume, volatility) = (Valid(effects[0], ""), effects[1]);
        var measured = taxed.FindAll(stock => !volume.LeftOut.Contains(stock.Name));
        var (predicted, implied) = Predict(measured, volume);
        var news = settings.News is { } day ? Valid(EpisodeModule.newsReturn(day, episode), "news") : null;
        string?[] notes =
        [
            ShortWindow(episode),
            volatility.IsError ? $"Volatility was not measured. {volatility.ErrorValue.Message}" : null,
        ];
        return new MeasureResult
        {
            Date = settings.Date,
            TaxedStocks = measured.Count,
            Controls = stocks.Listed.Count - volume.LeftOut.Length - measured.Count,
            LeftOut = volume.LeftOut,
            Volume = Outcome(volume, predicted?.Volume),
            Volatility = volatility.IsOk ? Outcome(volatility.ResultValue, null) : null,
            UsesRanges = EpisodeModule.hasRanges(episode),
            Price = news is null ? null : new(news.Date, news.Effect, news.StandardError, predicted?.Price?.Value),
            ElasticityMultiple = implied,
            Months =
            [
                .. volume.Months.Select(gap => new MeasuredMonth(gap.Month, gap.Effect, gap.StandardError?.Value)),
            ],
            FalseDates = [.. volume.Placebos.Select(placebo => new FalseDate(placebo.Item1, placebo.Item2))],
            MonthsNeeded =
                volume.StandardError is null && EpisodeModule.monthsNeeded(episode)?.Value is > 0 and var more
                    ? more
                    : null,
            Notes = [.. notes.OfType<string>()],
        };
    }

    private delegate FSharpResult<MeasuredEffect, ModelError> Measurement(Episode episode);

    private static T Valid<T>(FSharpResult<T, ModelError> result, string key) =>
        result is { IsError: true, ErrorValue: { Kind: ErrorKind.InvalidInput } error }
            ? throw new SettingError(key, error.Message, error.Remedy)
            : result.OrFail();

    private static MeasuredOutcome Outcome(MeasuredEffect found, double? predicted) =>
        new(
            found.Effect,
            found.StandardError?.Value,
            found.ClusteredError,
            found.Placebos.Length,
            found.WasDrifting,
            predicted
        );

    private List<PanelStock> Taxed(MarketStocks stocks)
    {
        if (settings.GroupColumn is not { } column)
        {
            return [.. settings.Taxed.Select(name => stocks.Find(name, "taxed")).Distinct()];
        }

        var anyCase = StringComparer.OrdinalIgnoreCase;
        var groups = stocks.Listed.ToLookup(stock => stock.Labels.GetValueOrDefault(column, ""), anyCase);
        if (Array.Find(settings.Taxed, name => !groups.Contains(name)) is { } unknown)
        {
            var known = Words.Some(groups.Select(group => group.Key));
            throw new SettingError("taxed", $"The column '{column}' has no group '{unknown}'.", $"It has {known}.");
        }

        return [.. settings.Taxed.Distinct(anyCase).SelectMany(name => groups[name])];
    }

    private (PredictedEffect?, ImpliedMultiple?) Predict(List<PanelStock> taxed, MeasuredEffect volume)
    {
        if (settings.Rate is not { } rate)
        {
            return (null, null);
        }

        var (first, last) = (settings.Date.AddMonths(-settings.Months), settings.Date.AddDays(-1));
        var calibrated = context.CalibrateStocks(context.Stocks!.TradingBetween(taxed, first, last, settings.Cost));
        var designs = new Designs(settings, [rate], context, calibrated);
        var costing = CostingAssumptions.Apply(settings, context, designs, calibrated);
        var design = designs.Proposals[0];
        var predicted = EpisodeModule.predict(design, costing).OrFail();
        if (volume.StandardError?.Value is not { } error || predicted.Volume == 0)
        {
            return (predicted, null);
        }

        double? Implied(double errors) =>
            EpisodeModule
                .impliedMultiple(volume.Effect + errors * error * Math.Sign(predicted.Volume), design, costing)
                ?.Value;

        return (predicted, new(Implied(0), Implied(-Reach), Implied(Reach)));
    }

    private static string? ShortWindow(Episode episode)
    {
        var (first, last) = EpisodeModule.span(episode);
        return !EpisodeModule.fillsWindow(episode)
            ? $"The rows run from {first:O} to {last:O}, which cuts the window short, so the effect is less certain "
                + "than those at false dates. Take fewer months."
            : null;
    }
}
