using System.Text.Json.Nodes;

namespace AssetPricing.Plugins;

/// <summary>How a stage ended.</summary>
public enum StageStatus
{
    /// <summary>Its numbers can be trusted.</summary>
    Ok,

    /// <summary>It missed its tolerance. The run exits with code 3.</summary>
    NotConverged,

    /// <summary>It has no result. The run exits with code 3.</summary>
    Failed,

    /// <summary>It does not cover this cost or model, which is no failure.</summary>
    NotApplicable,
}

/// <summary>Numbers in columns, written as a CSV file in the run folder.</summary>
/// <param name="Name">Tells it from the stage's other tables.</param>
/// <param name="Columns">The headings.</param>
/// <param name="Rows">The values. One that is not finite leaves its cell empty.</param>
public sealed record ResultTable(string Name, IReadOnlyList<string> Columns, IReadOnlyList<double[]> Rows);

/// <summary>What a stage found for one cost.</summary>
public sealed class StageResult
{
    /// <summary>How it ended.</summary>
    public StageStatus Status { get; init; }

    /// <summary>The cause and a remedy, unless the status is Ok.</summary>
    public string? Message { get; init; }

    /// <summary>The stage's entry in <c>results.json</c>. A number that is not finite fails the stage.</summary>
    public JsonObject Fields { get; init; } = [];

    /// <summary>Its tables.</summary>
    public IList<ResultTable> Tables { get; init; } = [];

    /// <summary>The bytes of a trained network's file.</summary>
    internal byte[]? Network { get; init; }
}
