using System.Security.Cryptography;
using AssetPricing.Learning.Deep;
using AssetPricing.Learning.DeepTraining;
using AssetPricing.Learning.Storage;
using static AssetPricing.Learning.Tests.Support;

namespace AssetPricing.Learning.Tests;

public sealed class CheckpointTests : IDisposable
{
    private static readonly DeepSettings Settings = Small(DeepEngine.Fused);
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("asset-pricing-tests-");

    private string Checkpoint => Path.Combine(folder.FullName, "run", "deep.checkpoint");

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [InlineData(DeepEngine.Fused, 44, 4, 30)]
    [InlineData(DeepEngine.Torch, 44, 4, 30, Skip = LibTorch.Missing)]
    [InlineData(DeepEngine.Fused, null, 300, 2500)]
    public void A_run_cancelled_twice_resumes_to_the_identical_result(
        DeepEngine engine,
        int? iterations,
        int first,
        int second
    )
    {
        var settings = Small(engine) with { Iterations = iterations };
        Interrupt(settings, first);
        Interrupt(settings, second);
        var (resumed, reports) = Resume(Paper.Power(), settings);

        Identical(Train(Paper.Power(), settings), resumed);
        Assert.Equal(resumed.History.Where(point => point.Iteration > second), reports);
        Assert.Equal([Checkpoint], Directory.GetFiles(folder.FullName, "*", SearchOption.AllDirectories));
    }

    [Theory]
    [InlineData(DeepEngine.Fused)]
    [InlineData(DeepEngine.Torch, Skip = LibTorch.Missing)]
    public void A_run_saved_within_a_window_resumes_to_the_identical_result(DeepEngine kind)
    {
        var settings = Small(kind, 110);
        var system = new ScaledSystem(Setting.Of(Paper.Power()).OrThrow(), settings.Steps);
        var layout = new NetworkLayout(system, settings.Hidden);
        using var engine = DeepSolver.CreateEngine(
            system,
            layout,
            settings,
            layout.Initialise(Noise.stream(settings.Seed, "deep weights"))
        );
        var trainer = new Trainer(system, layout, settings, engine);
        for (var i = 0; i < 53; i++)
        {
            trainer.Advance();
        }

        new DeepCheckpoint(Checkpoint, system, settings).Save(trainer, engine);
        var (resumed, reports) = Resume(Paper.Power(), settings);

        Assert.Equal(55, reports[0].Iteration);
        Identical(Train(Paper.Power(), settings), resumed);
    }

    [Fact]
    public void A_finished_run_is_not_trained_again()
    {
        var first = Resume(Paper.Power(), Settings).Solution;
        var (second, reports) = Resume(Paper.Power(), Settings);
        Identical(first, second);
        Assert.Empty(reports);
    }

    [Fact]
    public void A_checkpoint_of_another_model_or_other_settings_is_ignored()
    {
        (Market Market, DeepSettings Settings)[] others =
        [
            (Paper.Power(19), Settings),
            (Paper.Quadratic(), Settings),
            (MarketModule.withExogenousVolatility(Paper.Power()), Settings),
            (MarketModule.withPolynomialDividend([0, 1.88, 1e-4], Paper.Power()), Settings),
            (Paper.Power(), Settings with { Seed = 2 }),
            (Paper.Power(), Settings with { Steps = 5 }),
            (Paper.Power(), Settings with { Batch = 34 }),
            (Paper.Power(), Settings with { Hidden = [7] }),
            (Paper.Power(), Settings with { Iterations = 45 }),
        ];
        Assert.All(others, other =>
        {
            Interrupt(Settings, 30);
            StartsAfresh(other.Market, other.Settings);
        });
    }

    [Fact(Skip = LibTorch.Missing)]
    public void A_checkpoint_of_the_other_engine_is_ignored()
    {
        Interrupt(Settings, 30);
        StartsAfresh(Paper.Power(), Settings with { Engine = DeepEngine.Torch });
    }

    [Fact]
    public void A_damaged_checkpoint_is_ignored()
    {
        Interrupt(Settings, 30);
        var whole = File.ReadAllBytes(Checkpoint);
        byte[] Flipped(int at) => [.. whole[..at], (byte)(whole[at] ^ 0x40), .. whole[(at + 1)..]];
        byte[][] damaged =
        [
            [],
            "not a checkpoint"u8.ToArray(),
            whole[..10],
            whole[..50],
            whole[..^1],
            [.. whole, 0],
            Flipped(8),
            Flipped(46),
            Flipped(whole.Length / 2),
        ];
        Assert.All(damaged, bytes =>
        {
            File.WriteAllBytes(Checkpoint, bytes);
            StartsAfresh(Paper.Power(), Settings);
        });
    }

    [Fact]
    public void A_checkpoint_of_a_newer_version_is_an_error_and_is_kept()
    {
        Interrupt(Settings, 30);
        var body = File.ReadAllBytes(Checkpoint)[..^SHA256.HashSizeInBytes];
        body[8] = 2;
        byte[] newer = [.. body, .. SHA256.HashData(body)];
        File.WriteAllBytes(Checkpoint, newer);

        Fails(
            DeepSolver.Solve(Paper.Power(), Settings, new TrainingControl { CheckpointFile = Checkpoint }),
            ErrorKind.InvalidInput,
            "version 2",
            "delete it"
        );
        Assert.Equal(newer, File.ReadAllBytes(Checkpoint));
    }

    [Fact]
    public void A_save_that_fails_is_reported_and_leaves_the_last_checkpoint()
    {
        Interrupt(Settings, 30);
        var before = File.ReadAllBytes(Checkpoint);
        Directory.CreateDirectory(Checkpoint + ".tmp");

        Fails(
            DeepSolver.Solve(Paper.Power(), Settings, new TrainingControl { CheckpointFile = Checkpoint }),
            ErrorKind.InvalidInput,
            "could not be written",
            "folder"
        );
        Assert.Equal(before, File.ReadAllBytes(Checkpoint));
    }

    [Fact]
    public void Any_solver_gets_its_own_arrays_back_and_no_others()
    {
        Array[] arrays = [new[] { Math.PI, double.MaxValue }, Array.Empty<float>(), new[] { 0.1f }];
        new CheckpointFile(Checkpoint, "field", [1, 2]).Save(arrays);

        Assert.Equal(arrays, new CheckpointFile(Checkpoint, "field", [1, 2]).Load());
        Assert.Null(new CheckpointFile(Checkpoint, "field", [1, 3]).Load());
        Assert.Null(new CheckpointFile(Checkpoint, "deep", [1, 2]).Load());
    }

    private void Interrupt(DeepSettings settings, int iteration)
    {
        using var source = new CancellationTokenSource();
        var control = new TrainingControl
        {
            CheckpointFile = Checkpoint,
            Cancellation = source.Token,
            Progress = progress =>
            {
                if (progress.Iteration >= iteration)
                {
                    source.Cancel();
                }
            },
        };
        Assert.Throws<OperationCanceledException>(() => Train(Paper.Power(), settings, control));
    }

    private (DeepSolution Solution, List<TrainingProgress> Reports) Resume(Market model, DeepSettings settings)
    {
        var reports = new List<TrainingProgress>();
        return (
            Train(model, settings, new TrainingControl { CheckpointFile = Checkpoint, Progress = reports.Add }),
            reports
        );
    }

    private void StartsAfresh(Market model, DeepSettings settings)
    {
        var (solution, reports) = Resume(model, settings);
        Assert.Equal(solution.History, reports);
    }
}
