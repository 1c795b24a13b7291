using System.Diagnostics;
using System.Globalization;
using AssetPricing.Pipeline;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Display;

/// <summary>
/// Shows that a command is alive, whether or not its work reports anything: as a line on a terminal, and otherwise in
/// the log now and then. It has a thread of its own, since the others may all be busy.
/// </summary>
internal sealed class ProgressLine(ILogger<ProgressLine> log) : IProgress<RunProgress>
{
    private const int BarWidth = 12;
    private const int MostLetters = 30;

    // In seconds. Lines in a log grow rarer as the work goes on.
    private const double Tick = 0.2;
    private const double FirstLogLine = 2;
    private const double ShortestPause = 5;
    private const double LongestPause = 300;
    private const double PauseShare = 0.2;

    /// <summary>The time left follows from the pace of so many ticks, if the work advanced on a few of them.</summary>
    private const int PaceTicks = 100;
    private const int FewestAdvances = 5;

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(double Seconds, double Fraction)> history = [];
    private readonly Lock reporting = new();
    private bool isSweep;
    private RunProgress latest = new(0, "working");

    public void Report(RunProgress value)
    {
        lock (reporting)
        {
            latest = value;
        }

        if (isSweep && value.Fraction == 1 && !Terminal.IsInteractive)
        {
            log.LogInformation("{Progress}", value.Activity);
        }
    }

    /// <summary>For a sweep, which tells the time left itself, and whose end is logged however soon it comes.</summary>
    public IProgress<RunProgress> OfSweep()
    {
        isSweep = true;
        return this;
    }

    /// <summary>Shows the progress until it is stopped.</summary>
    public Task Show(CancellationToken stop) =>
        Task.Factory.StartNew(() => Watch(stop), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);

    /// <summary>To a tenth of a per cent, so that slow work is seen to move.</summary>
    private static string Percent(double fraction) =>
        string.Create(CultureInfo.InvariantCulture, $"{Math.Floor(1000 * fraction) / 10:F1}%");

    private static string Time(double seconds) =>
        seconds switch
        {
            < 120 => $"{Math.Ceiling(seconds)} s",
            < 7200 => $"{Math.Round(seconds / 60)} min",
            _ => $"{Math.Round(seconds / 3600)} h",
        };

    private void Watch(CancellationToken stop)
    {
        var due = FirstLogLine;
        while (!stop.WaitHandle.WaitOne(TimeSpan.FromSeconds(Tick)))
        {
            RunProgress now;
            lock (reporting)
            {
                now = latest;
            }

            var seconds = clock.Elapsed.TotalSeconds;
            var times =
                $"{Time(seconds)}{(Left(seconds, now.Fraction) is { } left ? $", about {Time(left)} left" : "")}";
            if (Terminal.IsInteractive)
            {
                var bar = new string('#', (int)(BarWidth * now.Fraction)).PadRight(BarWidth, '.');
                Terminal.Draw($"[{bar}] {Percent(now.Fraction)} {UserText.Short(now.Activity, MostLetters)}, {times}");
            }
            else if (seconds >= due)
            {
                due = seconds + Math.Clamp(PauseShare * seconds, ShortestPause, LongestPause);
                log.LogInformation(
                    "{Share} done after {Times}: {Activity}",
                    Percent(now.Fraction),
                    times,
                    UserText.Plain(now.Activity)
                );
            }
        }

        Terminal.Draw("");
    }

    private double? Left(double seconds, double fraction)
    {
        // The time before the work began says nothing of its pace.
        if (fraction == 0 || isSweep)
        {
            history.Clear();
        }

        history.Enqueue((seconds, fraction));
        var first = history.Count > PaceTicks ? history.Dequeue() : history.Peek();
        var advances = history.DistinctBy(tick => tick.Fraction).Count() - 1;
        return advances >= FewestAdvances && fraction > first.Fraction && fraction < 1
            ? (1 - fraction) * (seconds - first.Seconds) / (fraction - first.Fraction)
            : null;
    }
}
