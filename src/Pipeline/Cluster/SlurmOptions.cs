namespace AssetPricing.Pipeline.Cluster;

/// <summary>What a sweep asks of Slurm.</summary>
/// <param name="ForSbatch">The options that both of a submission's jobs get.</param>
/// <param name="Threads">For each task.</param>
internal sealed record SlurmOptions(SbatchOption[] ForSbatch, int? Concurrency, int? RunsPerTask, int Threads);
