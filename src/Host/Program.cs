using System.CommandLine;
using AssetPricing.Host.Commands;
using AssetPricing.Host.Typing;

Console.OutputEncoding = new System.Text.UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
var root = new RootCommand("What trading costs do to an asset's price, volatility, volume and welfare.")
{
    RunCommand.Run(),
    RunCommand.Tax(),
    RunCommand.Measure(),
    new InspectCommand(),
    new SweepCommand(),
    new ReportCommand(),
    new InitCommand(),
    new PluginsCommand(),
    new SweepTaskCommand(),
};
var parsed = root.Parse(
    args.Length > 0 ? args : ["--help"],
    new ParserConfiguration { ResponseFileTokenReplacer = null, EnablePosixBundling = false }
);
if (parsed.Errors.Count > 0 && parsed.Action is not System.CommandLine.Help.HelpAction)
{
    UsageErrors.Print(parsed);
    return ExitCode.BadInput;
}

return parsed.Invoke(
    new InvocationConfiguration { ProcessTerminationTimeout = null, EnableDefaultExceptionHandler = false }
);
