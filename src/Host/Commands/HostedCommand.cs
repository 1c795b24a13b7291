using System.CommandLine;
using AssetPricing.Host.Display;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Storage;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace AssetPricing.Host.Commands;

internal static class ExitCode
{
    public const int Done = 0;
    public const int BadInput = 2;
    public const int Failed = 3;
    public const int Interrupted = 130;
}

/// <summary>What a command does. The host makes it, with the services that its constructor takes.</summary>
internal interface IHandler
{
    /// <returns>The exit code.</returns>
    Task<int> RunAsync(CancellationToken cancellation);
}

/// <summary>
/// A command that runs inside the generic host, which gives it services, logging and the interrupt signal.
/// </summary>
internal abstract class HostedCommand : Command
{
    private static readonly TimeSpan TimeToStop = TimeSpan.FromSeconds(10);

    private readonly Type handler;

    /// <param name="handler">Its <see cref="IHandler"/>, which may take this command and the parsed arguments.</param>
    protected HostedCommand(string name, string description, Type handler)
        : base(name, description)
    {
        this.handler = handler;
        Add(Plugins);
        Add(ThreadCount);
        SetAction(Start);
    }

    public Option<int?> ThreadCount { get; } =
        new("--threads") { Description = "The most threads to use. By default, one for each core.", HelpName = "N" };

    private Option<string[]> Plugins { get; } =
        new("--plugin") { Description = "Loads a plug-in, which is trusted code. Repeatable.", HelpName = "FILE" };

    private int Start(ParseResult arguments)
    {
        Disk.SurviveSizeLimit();
        if (new AssetPricingOptions { Threads = arguments.GetValue(ThreadCount) }.UsableThreads > 1)
        {
            CompileAhead.Start(Name);
        }

        var builder = Microsoft.Extensions.Hosting.Host.CreateEmptyApplicationBuilder(null);
        ConsoleLog.AddTo(builder.Logging);
        var invocation = new Invocation(arguments, arguments.GetValue(ThreadCount));
        builder
            .Services.AddAssetPricing(options => options.Threads = invocation.Threads >= 1 ? invocation.Threads : null)
            .Configure<HostOptions>(options => options.ShutdownTimeout = TimeToStop)
            .AddSingleton(GetType(), this)
            .AddSingleton(arguments)
            .AddSingleton(invocation)
            .AddSingleton<ProgressLine>()
            .AddSingleton(typeof(IHandler), handler)
            .AddHostedService<CommandWorker>();
        foreach (var file in (arguments.GetValue(Plugins) ?? []).Where(file => file.Length > 0).Distinct())
        {
            try
            {
                builder.Services.AddAssetPricingPlugin(file);
            }
            catch (InputError failure)
            {
                invocation.PluginFailures.Add(failure.Message);
            }
        }

        builder.Build().Run();
        return invocation.Code;
    }
}
