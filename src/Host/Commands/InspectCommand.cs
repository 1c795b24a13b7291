using System.CommandLine;
using AssetPricing.Host.Display;
using AssetPricing.Host.Typing;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Runs;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Commands;

internal sealed class InspectCommand : HostedCommand
{
    private readonly ExperimentFlags flags;

    public InspectCommand()
        : base("inspect", "Shows what is read from a price file, and solves nothing.", typeof(Handler)) =>
        flags = new ExperimentFlags(this, stages: null);

    private sealed class Handler(
        InspectCommand command,
        ParseResult arguments,
        Catalog catalog,
        ExperimentRunner runner,
        ILogger<InspectCommand> log
    ) : IHandler
    {
        public async Task<int> RunAsync(CancellationToken cancellation)
        {
            var results = await runner.InspectAsync(command.flags.Read(arguments, catalog, log), cancellation);
            Terminal.Print(arguments.GetValue(command.flags.AsJson) ? results.ToJson() : results.ToText());
            return ExitCode.Done;
        }
    }
}
