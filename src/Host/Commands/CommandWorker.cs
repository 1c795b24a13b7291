using System.CommandLine;
using System.CommandLine.Parsing;
using AssetPricing.Data;
using AssetPricing.Host.Display;
using AssetPricing.Host.Typing;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;

namespace AssetPricing.Host.Commands;

/// <summary>One use of a command, and how it ended.</summary>
internal sealed record Invocation(ParseResult Arguments, int? Threads)
{
    /// <summary>
    /// Why some plug-ins did not load. The command goes on without them, and then exits as on bad input.
    /// </summary>
    public List<string> PluginFailures { get; } = [];

    public int Code { get; set; } = ExitCode.Interrupted;
}

/// <summary>Runs the command, turns whatever it throws into a message and an exit code, and stops the host.</summary>
internal sealed class CommandWorker(
    Invocation invocation,
    IHandler handler,
    ProgressLine progress,
    IOptions<AssetPricingOptions> options,
    IHostApplicationLifetime lifetime,
    ILogger<CommandWorker> log
) : BackgroundService
{
    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        using var ended = new CancellationTokenSource();
        var showing = progress.Show(ended.Token);
        invocation.Code = await Guarded(lifetime.ApplicationStopping);
        await ended.CancelAsync();
        await showing;

        // Stopping a host that is still starting counts as a failure to start.
        lifetime.ApplicationStarted.Register(lifetime.StopApplication);
    }

    private async Task<int> Guarded(CancellationToken cancellation)
    {
        try
        {
            invocation.PluginFailures.ForEach(failure => log.LogError("Error: {Failure}", failure));
            RequireValues();
            var code = await Threads
                .Limited(options.Value.UsableThreads, () => handler.RunAsync(cancellation))
                .Unwrap();
            return invocation.PluginFailures.Count > 0 ? ExitCode.BadInput : code;
        }
        catch (Exception) when (cancellation.IsCancellationRequested)
        {
            log.LogWarning("Interrupted. What was finished is kept, and the same command resumes sweeps and training.");
            return ExitCode.Interrupted;
        }
        catch (Exception error) when (error is InputError or PriceFileException)
        {
            log.LogError("Error: {Cause}", UserText.Plain(error.Message));
            return ExitCode.BadInput;
        }
        catch (Exception error) when (Disk.IsRefusal(error))
        {
            log.LogError(
                "Error: {Cause} Check the path, your permissions and the free space, then run the same command again.",
                UserText.Plain(error.Message)
            );
            return Disk.IsFull(error) ? ExitCode.Failed : ExitCode.BadInput;
        }
        catch (Exception error) when (error.GetBaseException() is OutOfMemoryException)
        {
            log.LogError("Error: {Cause} What was finished is kept.", Memory.RanOut);
            return ExitCode.Failed;
        }
        catch (Exception error)
        {
            log.LogCritical("This is a fault in the program: {Fault}", error.ToString());
            return ExitCode.Failed;
        }
    }

    private void RequireValues()
    {
        // An unset shell variable leaves an empty word where a path was meant.
        var command = invocation.Arguments.CommandResult;
        if (command.Children.FirstOrDefault(given => given.Tokens.Any(token => token.Value.Length == 0)) is { } empty)
        {
            var name = empty is OptionResult given ? given.Option.Name : command.Command.Name;
            throw new InputError(name, "The value is empty.", "Give one, or leave it out.");
        }

        TypedNumbers.AtLeastOne("--threads", invocation.Threads);
    }
}
