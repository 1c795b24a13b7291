using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using AssetPricing.Plugins;

namespace ExamplePlugin;

/// <summary>Simulated prices, standing in for a database or a vendor's API. The calendar is injected.</summary>
public sealed class RandomWalk(ITradingCalendar calendar) : IDataSource<RandomWalk.Settings>
{
    public IEnumerable<PriceRow> Read(Settings settings, CancellationToken cancellation)
    {
        var random = new Random(settings.Seed);
        var price = 50.0;
        foreach (var day in calendar.From(new DateOnly(2010, 1, 1)).Take(settings.Days))
        {
            yield return new PriceRow(day, price, settings.Volume);
            price += 0.04 + (2 * random.NextDouble()) - 1;
        }
    }

    public sealed class Settings
    {
        [Range(10, 100_000), Description("The number of trading days.")]
        public int Days { get; init; } = 2520;

        [Range(1, 1e15), Description("Shares traded a day.")]
        public required double Volume { get; init; }

        [Description("The same seed gives the same prices.")]
        public int Seed { get; init; } = 1;
    }
}
