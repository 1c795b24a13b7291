using AssetPricing.Pipeline.Experiments;

namespace AssetPricing.Pipeline.Sweeps;

/// <summary>
/// An experiment to run for every combination of some values. It never changes; Vary returns another.
/// </summary>
public sealed class Sweep
{
    /// <summary>A sweep that varies nothing yet.</summary>
    /// <param name="experiment">What each run starts from.</param>
    /// <param name="folder">Where its runs are kept. Run again there, it does only what is missing or changed.</param>
    public Sweep(Experiment experiment, string folder)
    {
        Document = experiment.Document;
        Folder = folder;
    }

    /// <summary>Where its runs are kept.</summary>
    public string Folder { get; }

    internal ExperimentDocument Document { get; }

    internal List<Axis> Axes { get; private init; } = [];

    internal string[] Paths => [.. Axes.SelectMany(axis => axis.Paths)];

    /// <summary>Also varies a setting, as in <c>Vary("stages.finite-horizon.horizon", 20, 252)</c>.</summary>
    /// <param name="path">
    /// As for <see cref="Experiment.With"/>. A folder given for market.file stands for its files, and "*" for
    /// market.ticker stands for every stock.
    /// </param>
    /// <param name="values">The values to try.</param>
    /// <exception cref="InputError">
    /// The setting is varied twice, there are no values, or there are too many runs.
    /// </exception>
    public Sweep Vary<T>(string path, params T[] values) =>
        Vary(AxisValues.Of(Document, path, values.Select(value => ExperimentText.Value(path, value))));

    /// <summary>Also varies several settings together, with a run for each row of a table.</summary>
    /// <param name="file">A table in any form that a price file may have. Its headings are paths, or "label".</param>
    /// <exception cref="Data.PriceFileException">The file cannot be read as a table.</exception>
    /// <exception cref="InputError">A cell is empty, a setting is varied twice, or there are too many runs.</exception>
    public Sweep VaryRows(string file) => Vary(RowsAxis.Read(Document, file));

    internal Sweep Vary(Axis axis)
    {
        var taken = Paths.Select(path => Axis.Setting(Document, path)).ToList();
        var bad = Array.Find(axis.Paths, path => axis.Rows.Count == 0 || taken.Contains(Axis.Setting(Document, path)));
        if (bad is not null)
        {
            throw Axis.TwiceOrEmpty(bad);
        }

        var count = Axes.Aggregate((double)axis.Rows.Count, (product, other) => product * other.Rows.Count);
        return count <= Axis.MostRuns
            ? new Sweep(new Experiment(Document), Folder) { Axes = [.. Axes, axis] }
            : throw new InputError(
                "--vary",
                $"The combinations make {Validation.show(count)} runs.",
                $"A sweep has at most {Axis.MostRuns}."
            );
    }

    /// <summary>Every combination, with the last axis changing fastest.</summary>
    internal IEnumerable<Choice[]> Combinations()
    {
        static IEnumerable<Choice[]> Crossed(IEnumerable<Choice[]> combinations, Axis axis) =>
            combinations.SelectMany(_ => axis.Rows, (earlier, row) => (Choice[])[.. earlier, .. row]);

        return Axes.Aggregate(Enumerable.Repeat<Choice[]>([], 1), Crossed);
    }
}
