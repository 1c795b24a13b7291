using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace AssetPricing.Host.Tests;

/// <summary>A sweep, and the summary that it gives when nothing disturbs it.</summary>
public sealed class UndisturbedSweep : Sandbox
{
    public const int Runs = 16;
    public static readonly string[] Command = ["sweep", "e.json", "--vary", $"seed=1..{Runs}", "--out", "out"];

    private readonly Lazy<string> summary;

    public UndisturbedSweep() =>
        summary = new(() =>
        {
            Prepare(this);
            Run(Command).Exits(0);
            return Read("out/summary.csv");
        });

    public string Summary => summary.Value;

    public static void Prepare(Sandbox sandbox)
    {
        sandbox.Write("prices.csv", Prices());
        sandbox.Write("e.json", Compose(FileMarket(), stages: """{ "type": "simulate", "days": 50, "paths": 20 }"""));
    }
}

public sealed class InterruptionTests : Sandbox, IClassFixture<UndisturbedSweep>
{
    private readonly UndisturbedSweep undisturbed;

    public InterruptionTests(UndisturbedSweep undisturbed)
    {
        this.undisturbed = undisturbed;
        UndisturbedSweep.Prepare(this);
    }

    protected override bool UsesAllCores => true;

    [LinuxFact]
    public void After_an_interrupt_the_sweep_resumes_to_the_same_summary() => Stop("INT", 130);

    [LinuxFact]
    public void After_a_kill_the_sweep_resumes_to_the_same_summary() => Stop("KILL", 137);

    [LinuxFact]
    public void After_a_failed_write_the_sweep_resumes_to_the_same_summary()
    {
        var outcome = RunWithLittleSpace(UndisturbedSweep.Command).Exits(3);

        Assert.Contains("free space", outcome.Error);
        Assert.True(Has("out/sweep.json"));
        Assert.Empty(Find("out", "results.json").Concat(Find("out", "*.partial")));
        Resume();
    }

    [LinuxFact]
    public void A_failed_write_leaves_the_run_that_was_to_be_replaced()
    {
        Dictionary<string, string> Contents() =>
            Find("out", "*").Where(file => !file.EndsWith("run.log")).ToDictionary(file => file, File.ReadAllText);
        Run("run", "e.json", "--out", "out").Exits(0);
        var before = Contents();

        var outcome = RunWithLittleSpace("run", "e.json", "--out", "out", "--overwrite", "--set", "seed=99").Exits(3);

        Assert.Contains("free space", outcome.Error);
        Assert.Equal(before, Contents());
    }

    [LinuxFact]
    public void A_second_process_is_turned_away_and_later_edits_change_no_pending_run()
    {
        using var held = HoldLastRun();
        using var first = Start(UndisturbedSweep.Command).Until(() => Finished().Length > 0);
        Run(UndisturbedSweep.Command).Refuses("Another process");
        Write("prices.csv", Prices(seed: 2));
        Write("e.json", "{");
        held.Dispose();

        first.End().Exits(0);
        Assert.Equal(undisturbed.Summary, Read("out/summary.csv"));
    }

    [LinuxFact]
    public void Training_resumes_from_its_checkpoint_and_finished_stages_are_kept()
    {
        const string Deep =
            """{ "type": "finite-horizon", "horizon": 5, "solver": "deep", "steps": 10, "iterations": 1000000 }""";
        Write("e.json", Compose(PaperMarket, stages: $"{LongRunOnly}, {Deep}"));

        // Checkpoints are saved by the clock, so the process starts from one at the first report of progress.
        var fresh = FirstProgress("out");
        var checkpoint = Find("out", "*.checkpoint").Single();
        var saved = File.ReadAllBytes(checkpoint);
        using (var child = Start("run", "e.json", "--out", "out", "--threads", "1"))
        {
            Assert.Empty(
                child
                    .Until(() => !File.ReadAllBytes(checkpoint).SequenceEqual(saved))
                    .Signal("INT")
                    .End()
                    .Exits(130)
                    .Output
            );
        }

        Assert.False(Has("out/results.json"));
        Assert.Equal("ok", JsonNode.Parse(Read("out/interrupted.json"))!.Stage(0, "long-run").Text("status"));

        // The same run again first reports progress beyond where a fresh one does.
        Assert.True(FirstProgress("out") > fresh);
    }

    [Fact]
    public void A_sweep_whose_training_was_interrupted_ends_with_the_same_summary()
    {
        const string Deep =
            """{ "type": "finite-horizon", "horizon": 5, "solver": "deep", "steps": 4, "iterations": 600 }""";
        Write("e.json", Compose(PaperMarket, stages: Deep));
        Run("sweep", "e.json", "--out", "whole").Exits(0);
        var folder = $"out/runs/{Path.GetFileName(Directory.GetDirectories(Inside("whole/runs")).Single())}";
        FirstProgress(folder);
        Assert.Single(Find(folder, "*.checkpoint"));

        Run("sweep", "e.json", "--out", "out").Exits(0);
        Assert.Equal(Read("whole/summary.csv"), Read("out/summary.csv"));
        Assert.Empty(Find("out", "*.checkpoint"));
    }

    /// <summary>Runs the experiment's last stage in a folder, and interrupts it at its first progress.</summary>
    private double FirstProgress(string name)
    {
        using var interrupt = new CancellationTokenSource();
        using var services = Services();
        var document = ExperimentDocument.Open(Inside("e.json"));
        var experiment = ExperimentPlan.Check(document, services.GetRequiredService<Catalog>());
        var run = new Run(experiment with { Stages = [experiment.Stages[^1]] }, interrupt.Token);
        var watcher = new Interrupter(interrupt);
        var listener = new RunListener(NullLogger.Instance, watcher);

        using var folder = RunFolder.Open(Inside(name), overwrite: false);
        Assert.Throws<OperationCanceledException>(() =>
            services.GetRequiredService<RunStore>().Complete(run, folder, listener, interrupt.Token)
        );
        return watcher.FirstFraction;
    }

    private Outcome RunWithLittleSpace(params string[] arguments)
    {
        // The runtime maps its own code through a file, which the limit would stop first.
        Variables["DOTNET_EnableWriteXorExecute"] = "0";
        return RunOther("bash", ["-c", "ulimit -f 24; exec \"$@\"", "bash", Program, .. arguments]);
    }

    private string[] Finished() => Find("out/runs", "results.json");

    /// <summary>The sweep waits for a run that another process holds, so it cannot end undisturbed.</summary>
    private FileStream HoldLastRun() =>
        Disk.TryLock(Inside($"out/runs/{undisturbed.Summary.Split('\n')[^2].Split(',')[0]}"))!;

    private void Stop(string signal, int code)
    {
        using (HoldLastRun())
        {
            using var child = Start(UndisturbedSweep.Command);
            child.Until(() => Finished().Length >= 3).Signal(signal).End().Exits(code);
        }

        var records = Finished()
            .Select(file => Path.Combine(Path.GetDirectoryName(file)!, "run.json"))
            .ToDictionary(file => file, File.ReadAllText);
        Assert.False(Has("out/summary.csv"));
        Assert.Contains(
            $"{UndisturbedSweep.Runs - records.Count} of {UndisturbedSweep.Runs} runs to do",
            Resume().Error
        );
        Assert.All(records, record => Assert.Equal(record.Value, File.ReadAllText(record.Key)));
    }

    private Outcome Resume()
    {
        var outcome = Run(UndisturbedSweep.Command).Exits(0);
        Assert.Equal(undisturbed.Summary, Read("out/summary.csv"));
        Assert.Empty(Find("out", "*.partial"));
        return outcome;
    }

    /// <summary>Interrupts a run as soon as it has made progress.</summary>
    private sealed class Interrupter(CancellationTokenSource interrupt) : IProgress<RunProgress>
    {
        public double FirstFraction { get; private set; }

        public void Report(RunProgress value)
        {
            if (value.Fraction > 0 && !interrupt.IsCancellationRequested)
            {
                FirstFraction = value.Fraction;
                interrupt.Cancel();
            }
        }
    }
}
