namespace AssetPricing.Pipeline.Tests;

public sealed class RunTests : PipelineTest
{
    private static Experiment Deep =>
        Quadratic.WithStages(
            new
            {
                type = "finite-horizon",
                horizon = 2,
                solver = "deep",
                steps = 4,
                iterations = 600,
            }
        );

    [Fact]
    public async Task WithoutAFolderTheDeepSolverTrainsAndNothingIsWritten()
    {
        var before = Environment.CurrentDirectory;
        Environment.CurrentDirectory = Scratch;
        try
        {
            var results = await Runner.RunAsync(Deep);

            var trained = results.Cases[0].Get<FiniteHorizonResult>();
            Assert.Equal("deep", trained.Solver);
            Assert.True(trained.Iterations > 0);
            Assert.NotEmpty(results.Cases[0].Stage("finite-horizon").Table("training")!.Rows);
            Assert.NotEmpty(results.Figures);
            Assert.Null(results.Folder);
            Assert.Empty(Directory.GetFileSystemEntries(Scratch));
        }
        finally
        {
            Environment.CurrentDirectory = before;
        }
    }

    [Fact]
    public async Task WithoutLibtorchAStageThatNeedsItFailsAndSaysSo()
    {
        // Whatever this machine has, the engine finds a library that loads and is not the right libtorch.
        var runtime = System.Runtime.InteropServices.RuntimeEnvironment.GetRuntimeDirectory();
        var library = Directory.GetFiles(runtime, "*System.IO.Compression.Native.*")[0];
        var name = (OperatingSystem.IsWindows() ? "torch" : "libtorch") + Path.GetExtension(library);
        var folder = Directory.CreateDirectory(Path.Combine(AppContext.BaseDirectory, "other-libtorch")).FullName;
        File.Copy(library, Path.Combine(folder, name), overwrite: true);
        Environment.SetEnvironmentVariable("ASSET_PRICING_LIBTORCH", folder);

        var results = await Runner.RunAsync(Deep.With("stages.finite-horizon.engine", "torch"));

        Assert.False(results.Succeeded);
        Assert.Contains("needs libtorch", Assert.Single(results.Problems));
        Assert.False(Directory.Exists(Path.Combine(AppContext.BaseDirectory, "cpu")));
    }

    [Fact]
    public async Task TheFieldSolverTrainsWithoutLibtorch()
    {
        var field = Quadratic.With("stages.finite-horizon.solver", "field");

        var results = await Runner.RunAsync(
            field.With("stages.finite-horizon.units", 96).With("stages.finite-horizon.samples", 2048)
        );

        Assert.True(results.Succeeded);
        Assert.Equal("field", results.Cases[0].Get<FiniteHorizonResult>().Solver);
    }

    [Fact]
    public async Task AFinishedRunIsReplacedOnlyOnRequest()
    {
        var longer = Quadratic.With("stages.finite-horizon.horizon", 252);
        await Runner.RunAsync(Quadratic, Into("run"));

        await Assert.ThrowsAsync<InputError>(() => Runner.RunAsync(longer, Into("run")));
        Assert.Equal(20, Runner.Open(Inside("run")).Cases[0].Get<FiniteHorizonResult>().Horizon);

        await Runner.RunAsync(longer, Into("run") with { Overwrite = true });
        Assert.Equal(252, Runner.Open(Inside("run")).Cases[0].Get<FiniteHorizonResult>().Horizon);
    }

    [Fact]
    public async Task ProgressRisesToOneWhileStagesRunTogether()
    {
        const int Steps = 2000;
        void Count(StageContext context)
        {
            for (var step = 0; step < Steps; step++)
            {
                context.ReportProgress((double)step / Steps);
            }
        }

        var experiment = Probing(Count).WithCosts(Power("one", 2), Power("other", 2));
        var listener = new Listener(_ => Thread.Yield());

        await Runner.RunAsync(experiment, new RunOptions { Progress = listener });

        Assert.Equal(listener.Fractions.Order(), listener.Fractions);
        Assert.Equal(0, listener.Fractions.First());
        Assert.Equal(1, listener.Fractions.Last());
    }

    [Fact]
    public async Task ACancelledTokenStartsNothing()
    {
        var cancelled = new CancellationToken(canceled: true);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() =>
            Runner.RunAsync(Quadratic, Into("run"), cancelled)
        );

        Assert.Empty(Directory.GetFileSystemEntries(Scratch));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task CancellingDuringTrainingThrowsAndTheRunCanBeRepeated(bool hasFolder)
    {
        using var stop = new CancellationTokenSource();
        var options = hasFolder ? Into("run") : new RunOptions();

        var run = Runner.RunAsync(Deep, options with { Progress = new Listener(_ => stop.Cancel()) }, stop.Token);

        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => run);
        Assert.True(run.IsCanceled);
        Assert.False(File.Exists(Inside("run", "results.json")));
        Assert.True((await Runner.RunAsync(Deep, options)).Succeeded);
    }
}
