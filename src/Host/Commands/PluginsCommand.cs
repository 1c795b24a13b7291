using System.CommandLine;
using System.Text.Json.Nodes;
using AssetPricing.Host.Display;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Pipeline.Binding;
using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Plugins;

namespace AssetPricing.Host.Commands;

internal sealed class PluginsCommand : HostedCommand
{
    private readonly Option<bool> asJson = new("--json") { Description = "Prints the list as JSON." };

    public PluginsCommand()
        : base(
            "plugins",
            "Lists the costs, dividends, solvers, data sources and stages on offer, with their settings.",
            typeof(Handler)
        ) => Add(asJson);

    private sealed class Handler(PluginsCommand command, ParseResult arguments, Catalog catalog) : IHandler
    {
        public Task<int> RunAsync(CancellationToken cancellation)
        {
            var offers = catalog.All();
            var document = new JsonObject
            {
                ["formatVersion"] = Json.FormatVersion,
                ["offers"] = Json.List(offers.Select(Entry)),
            };
            Terminal.Print(
                arguments.GetValue(command.asJson) ? Json.Text(document) : string.Concat(offers.Select(Listing))
            );
            return Task.FromResult(ExitCode.Done);
        }

        private static string Origin(Offer offer) =>
            Catalog.IsBuiltIn(offer) ? "built in" : offer.Implementation.Assembly.GetName().Name!;

        private static JsonObject Entry(Offer offer) =>
            new()
            {
                ["kind"] = JsonFields.Spelling(offer.Kind),
                ["name"] = offer.Name,
                ["from"] = Origin(offer),
                ["description"] = offer.Description,
                ["settings"] = Json.List(Key.Of(offer.Settings).Select(key => key.Name)),
            };

        private static string Listing(Offer offer)
        {
            var keys = Key.Of(offer.Settings)
                .Select(key => $"    {key.Name}{(key.IsRequired ? " (required)" : "")}  {key.Description}\n");
            var heading = $"{Catalog.Noun(offer.Kind)} {offer.Name} ({Origin(offer)}): {offer.Description}\n";
            return heading + string.Concat(keys);
        }
    }
}
