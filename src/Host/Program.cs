using System.CommandLine;
using AssetPricing.Host;

Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var root = new RootCommand("What trading costs do to an asset's price, volatility, volume and welfare.")
{
    new RunCommand(), new InspectCommand(), new SweepCommand(), new ReportCommand(), new InitCommand(), new PluginsCommand(), new SweepTaskCommand(),
};
var parsed = root.Parse(args.Length > 0 ? args : ["--help"], new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false });
if (parsed.Errors.Count == 0 || parsed.Action is System.CommandLine.Help.HelpAction)
{
    return parsed.Invoke(new InvocationConfiguration { ProcessTerminationTimeout = null, EnableDefaultExceptionHandler = false });
}

var command = parsed.CommandResult.Command;
var known = command == root ? root.Subcommands.Where(other => !other.Hidden).Select(other => other.Name) : command.Options.Select(option => option.Name);
var unknown = parsed.UnmatchedTokens.FirstOrDefault();
Console.Error.WriteLine(unknown is null ? $"Error: {parsed.Errors[0].Message}" : $"Error: '{unknown}' is not understood. {InputError.Suggest(unknown, known)}");
Console.Error.WriteLine($"See asset-pricing {(command == root ? "" : command.Name + " ")}--help.");
return ExitCode.BadInput;
