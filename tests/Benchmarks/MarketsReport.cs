using System.Diagnostics;
using AssetPricing.SeededMarkets;
using static System.FormattableString;

namespace AssetPricing.Benchmarks;

/// <summary>
/// Single solves over the seeded families of markets, warm and on one thread, in TorchSharp iterations.
/// </summary>
internal sealed class MarketsReport : TorchBaseline
{
    /// <summary>So many solves come before the timed ones, for the runtime to optimise the code.</summary>
    private const int WarmUpSolves = 8;

    private const double MostOverTwentyDays = 5;
    private const double MostOverOneYear = 10;
    private const double MostForTenYearsOverOne = 3;

    private const double PerpetualMedian = 0.5;
    private const double PerpetualWorst = 3;
    private const double RoughTolerance = 3e-3;
    private const double RoughPerpetualMedian = 0.15;

    private static readonly TaskFactory OneThread = new(new ConcurrentExclusiveSchedulerPair().ExclusiveScheduler);

    private double iteration;

    /// <summary>Times the named families, or all of them. Returns whether the targets hold.</summary>
    public static bool Print(string[] families)
    {
        var report = new MarketsReport();
        report.iteration = report.SecondsOfIteration();
        Console.WriteLine(Invariant($"One TorchSharp iteration: {1000 * report.iteration:F0} ms"));
        (string Name, Func<bool> Holds)[] all =
        [
            ("fading", report.Fading),
            ("permanent", report.Permanent),
            ("perpetual", report.Perpetual),
        ];
        var chosen = all.Where(family => families.Length == 0 || families.Contains(family.Name));
        return chosen.Select(family => family.Holds()).ToList().TrueForAll(holds => holds);
    }

    private bool Fading()
    {
        var markets = Enumerable
            .Range(0, Draws.Count)
            .Select(number => FadingNeeds.overDays(FadingNeeds.draw(number)))
            .ToList();
        (Spread Times, int Failures) Over(double days) =>
            Time(Invariant($"Fading needs, {days} days"), markets.ConvertAll(market => Solving(market.Invoke(days))));

        var (month, year, decade) = (Over(20), Over(252), Over(2520));
        return month.Failures + year.Failures + decade.Failures == 0
            && month.Times.Worst <= MostOverTwentyDays
            && year.Times.Worst <= MostOverOneYear
            && decade.Times.Worst <= MostForTenYearsOverOne * year.Times.Worst;
    }

    private bool Perpetual()
    {
        var markets = Enumerable
            .Range(0, Draws.Count)
            .Select(number => FadingNeeds.marketOf(FadingNeeds.draw(number)))
            .ToList();
        var forEver = HorizonModule.perpetual(0.03, Draws.DaysInYear);
        (Spread Times, int Failures) By(string name, Method method) =>
            Time(
                name,
                markets.ConvertAll<Func<bool>>(market => () => MarketModule.solveBy(method, forEver, market).IsOk)
            );

        var usual = By("Perpetual", MethodModule.grid);
        var rough = By("Perpetual, to 3e-3", MethodModule.withTolerance(RoughTolerance, MethodModule.grid));
        return usual.Failures + rough.Failures == 0
            && usual.Times.Median <= PerpetualMedian
            && usual.Times.Worst <= PerpetualWorst
            && rough.Times.Median <= RoughPerpetualMedian;
    }

    /// <summary>It has no target. In two of its markets the equations break down.</summary>
    private bool Permanent()
    {
        Time(
            "Permanent needs",
            [
                .. Enumerable
                    .Range(0, Draws.Count)
                    .Select(number => Solving(PermanentNeeds.marketOf(PermanentNeeds.draw(number)))),
            ]
        );
        return true;
    }

    private static Func<bool> Solving(Market model) => () => Grid.solve(Effort.Full(() => { }), null, model).IsOk;

    private (Spread Times, int Failures) Time(string name, List<Func<bool>> solves)
    {
        (double Iterations, bool IsSolved) Measure(Func<bool> solve)
        {
            var clock = Stopwatch.StartNew();
            var isSolved = OneThread.StartNew(solve).Result;
            return (clock.Elapsed.TotalSeconds / iteration, isSolved);
        }

        solves[..WarmUpSolves].ForEach(solve => Measure(solve));
        var measured = solves.ConvertAll(Measure);
        var (times, failures) = (
            Spread.Of(measured.Select(solve => solve.Iterations)),
            measured.Count(solve => !solve.IsSolved)
        );
        Console.WriteLine(Invariant($"{name}: {times}; {failures} without an answer"));
        return (times, failures);
    }
}
