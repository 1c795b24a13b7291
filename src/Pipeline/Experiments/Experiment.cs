using System.Text;
using System.Text.Json.Nodes;
using AssetPricing.Pipeline.Basics;
using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Experiments;

/// <summary>
/// What to compute: a market or an economy, costs, and stages. It never changes; each method returns another one.
/// The keys are those of an experiment file, and are checked when it is run.
/// </summary>
public sealed class Experiment
{
    private const string InCode = "the experiment";

    internal Experiment(ExperimentDocument document) => Document = document;

    internal ExperimentDocument Document { get; }

    /// <summary>An experiment file, or the default experiment on a price file.</summary>
    /// <exception cref="InputError">The file is missing, or is not valid JSON.</exception>
    public static Experiment FromFile(string path) => new(ExperimentDocument.Open(path));

    /// <summary>An experiment as its file would have it. Relative paths start from the current folder.</summary>
    /// <exception cref="InputError">The text is not a JSON object.</exception>
    public static Experiment FromJson(string json)
    {
        var root = ExperimentText.Parse(Encoding.UTF8.GetBytes(json), InCode);
        return new Experiment(ExperimentDocument.Of(InCode, Environment.CurrentDirectory, root));
    }

    /// <summary>The default costs and stages, on a price file of a stock with so many shares.</summary>
    public static Experiment ForPrices(string file, double shares) => ForPrices(file).With("market.shares", shares);

    /// <summary>The same on a file that has its own share counts, such as a panel.</summary>
    public static Experiment ForPrices(string file) => FromJson("{}").With("market.file", file);

    /// <summary>The default costs and stages, calibrated to a stock's figures.</summary>
    public static Experiment ForMarket(MarketFigures figures) => FromJson("{}").With("market", figures);

    /// <summary>Changes a setting, as in <c>With("stages.finite-horizon.horizon", 252)</c>.</summary>
    /// <param name="path">Keys with dots between them. A list's item is named by its index, name or type.</param>
    /// <param name="value">A number, text, list or object, which may be anonymous. Null restores the default.</param>
    /// <exception cref="InputError">The path leads nowhere, or a number is not finite.</exception>
    public Experiment With(string path, object? value)
    {
        var document = Document.Copy();
        document.Set(path, ExperimentText.Value(path, value));
        return new Experiment(document);
    }

    /// <summary>Replaces the costs, each as in <c>new { type = "power", exponent = 1.5 }</c>.</summary>
    public Experiment WithCosts(params object[] costs) => With("costs", costs);

    /// <summary>Replaces the stages, each as in <c>new { type = "finite-horizon", horizon = 20 }</c>.</summary>
    public Experiment WithStages(params object[] stages) => With("stages", stages);

    /// <summary>Adds a stage after the others, as in <c>AddStage("tax", new { rates = new[] { 0.001 } })</c>.</summary>
    public Experiment AddStage(string type, object? settings = null)
    {
        var stage = new JsonObject { ["type"] = type }.With(settings is null ? [] : JsonFields.Of(settings));
        return With($"stages.{(Document.Root["stages"] as JsonArray)?.Count ?? 0}", stage);
    }

    /// <summary>The experiment as a file would have it.</summary>
    public string ToJson() => Json.Text(Document.Root);
}
