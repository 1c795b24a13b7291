namespace AssetPricing.Learning.Field;

/// <summary>A network with its error estimates, its loss on fresh paths, and a point for each round.</summary>
internal sealed record TrainedField(
    FieldSystem System,
    Network Network,
    (double Price, double Volatility) Errors,
    double Loss,
    IReadOnlyList<TrainingProgress> History
)
{
    public Solution Solution { get; } = NetworkSolution.create(System, Network, Errors.Price, Errors.Volatility);
}
