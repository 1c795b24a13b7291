using System.CommandLine;
using System.Text;
using AssetPricing.Host.Display;
using AssetPricing.Pipeline;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Experiments;
using AssetPricing.Pipeline.Storage;
using AssetPricing.Report;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Host.Commands;

internal sealed class InitCommand : HostedCommand
{
    private readonly Argument<string> file = new("file")
    {
        Description = "Where to write it. By default, experiment.json.",
        Arity = ArgumentArity.ZeroOrOne,
    };
    private readonly Option<string> output = new("--out")
    {
        Description = "The folder to write it in.",
        HelpName = "DIR",
    };

    public InitCommand()
        : base("init", "Writes a commented starter experiment, and its JSON Schema beside it.", typeof(Handler))
    {
        Add(file);
        Add(output);
    }

    private sealed class Handler(InitCommand command, ParseResult arguments, Catalog catalog, ILogger<InitCommand> log)
        : IHandler
    {
        public Task<int> RunAsync(CancellationToken cancellation)
        {
            var named = arguments.GetValue(command.file);
            var path = Path.Combine(arguments.GetValue(command.output) ?? "", named ?? "");
            if (named is null || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
            {
                path = Path.Combine(path, RunFiles.Experiment);
            }

            if (File.Exists(path))
            {
                throw new InputError(path, "It exists already.", "Name another file.");
            }

            using var starter = new StreamReader(
                typeof(InitCommand).Assembly.GetManifestResourceStream("starter.jsonc")!
            );
            var text = starter.ReadToEnd().Replace("run FILE", $"run {UserText.Plain(Path.GetFileName(path))}");
            var schema = new Schema(catalog).Generate();
            var schemaPath = Path.Combine(Path.GetDirectoryName(path) ?? "", Schema.FileName);
            if (File.Exists(schemaPath) && !File.ReadAllText(schemaPath).Contains($"\"title\": \"{schema["title"]}\""))
            {
                log.LogWarning(
                    "Warning: {File} is not this program's schema, and was left as it is.",
                    UserText.Plain(schemaPath)
                );
            }
            else
            {
                Disk.Write(schemaPath, Json.Bytes(schema));
            }

            Disk.Write(path, Encoding.UTF8.GetBytes(text));
            Terminal.Print($"Wrote {path}. Run it with: asset-pricing run {Shell.Quote(path)}\n");
            return Task.FromResult(ExitCode.Done);
        }
    }
}
