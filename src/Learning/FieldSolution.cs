using AssetPricing.Learning.Field;

namespace AssetPricing.Learning;

/// <summary>A trained network of the field solver, with how well it fits.</summary>
public sealed class FieldSolution
{
    internal FieldSolution(TrainedField trained) => Trained = trained;

    /// <summary>The market, to evaluate and simulate.</summary>
    public Solution Solution => Trained.Solution;

    /// <summary>The equations' mean squared residual on fresh paths, relative to the squared drifts.</summary>
    public double Loss => Trained.Loss;

    /// <summary>The rounds that were run.</summary>
    public int Iterations => History.Count;

    /// <summary>For each round, the loss of the round before on its states.</summary>
    public IReadOnlyList<TrainingProgress> History => Trained.History;

    internal TrainedField Trained { get; }

    /// <summary>Writes the network to a versioned file, which <c>FieldSolver.Load</c> reads.</summary>
    /// <exception cref="IOException">The file could not be written.</exception>
    public void Save(string path)
    {
        try
        {
            NetworkFile.Save(path, Trained);
        }
        catch (ModelException failure)
        {
            throw new IOException(failure.Error.Message);
        }
    }

    /// <summary>The bytes that <see cref="Save"/> writes.</summary>
    internal byte[] Contents() => NetworkFile.Contents(Trained);
}
