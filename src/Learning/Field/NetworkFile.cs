using AssetPricing.Learning.Storage;

namespace AssetPricing.Learning.Field;

/// <summary>A saved solution: the model's fingerprint, the two errors and the loss, and then the network.</summary>
internal static class NetworkFile
{
    /// <summary>Fingerprints agree to this relative error. A calibration's last digits vary by processor.</summary>
    private const double FingerprintTolerance = 1e-9;

    public static void Save(string path, TrainedField field) => At(path).Save(Arrays(field));

    public static byte[] Contents(TrainedField field) => At(path: "").Contents(Arrays(field));

    public static TrainedField Load(string path, FieldSystem system)
    {
        var arrays = At(path).Load();
        if (arrays is not [double[] fingerprint, double[] { Length: 3 } figures, .. var rest])
        {
            throw new ModelException(
                ErrorKind.InvalidInput,
                $"{path} is missing, damaged, or no network of the field solver.",
                "Check the path."
            );
        }

        if (!Enumerable.SequenceEqual(fingerprint, system.Fingerprint, EqualityComparer<double>.Create(IsClose)))
        {
            throw new ModelException(
                ErrorKind.InvalidInput,
                $"The network in {path} was trained for another model.",
                "Give the same economy, cost, horizon, dividend, factors and rate at which needs fade."
            );
        }

        var stored = FieldProgress.Unpack(rest);
        return new TrainedField(system, stored.Networks[0], (figures[0], figures[1]), Loss: figures[2], stored.History);
    }

    private static CheckpointFile At(string path) => new(path, "field solution", []);

    private static Array[] Arrays(TrainedField field)
    {
        double[] figures = [field.Errors.Price, field.Errors.Volatility, field.Loss];
        var progress = new FieldProgress([field.Network], [.. field.History]);
        return [field.System.Fingerprint, figures, .. progress.Pack()];
    }

    private static bool IsClose(double stored, double given) =>
        Math.Abs(stored - given) <= FingerprintTolerance * Math.Abs(stored);
}
