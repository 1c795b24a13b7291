using AssetPricing.Learning.Storage;

namespace AssetPricing.Learning.Field;

/// <summary>What a solve has learned.</summary>
/// <param name="Networks">The latest warm-up network, and then the networks to average.</param>
/// <param name="History">A point for each round.</param>
internal sealed record FieldProgress(List<Network> Networks, List<TrainingProgress> History)
{
    private const int NumbersPerGroup = 3;

    /// <summary>The number of networks to average.</summary>
    public int Members => Networks.Count - 1;

    /// <summary>The reverse of <see cref="Pack"/>.</summary>
    public static FieldProgress Unpack(IEnumerable<Array> stored)
    {
        var arrays = new Queue<double[]>(stored.Cast<double[]>());
        var history = StoredHistory.Unpack(arrays.Dequeue()).ToList();
        var networks = new List<Network>();
        while (arrays.TryDequeue(out var head))
        {
            var groups = head[1..].Chunk(NumbersPerGroup).Select(shape => UnpackGroup(shape, arrays));
            networks.Add(new Network(tilt: head[0], [.. groups]));
        }

        return new FieldProgress(networks, history);
    }

    /// <summary>
    /// The arrays of a file: the history, then for each network its tilt with each group's envelope, linearity and
    /// count, followed by each group's weights and outputs.
    /// </summary>
    public Array[] Pack() => [StoredHistory.Pack(History), .. Networks.SelectMany(PackNetwork)];

    private static IEnumerable<double[]> PackNetwork(Network network)
    {
        double[] head = [network.Tilt, .. network.Groups.SelectMany(Shape)];
        return network.Groups.SelectMany(units => new[] { units.Weights, units.Outputs }).Prepend(head);
    }

    private static double[] Shape(Units units) => [units.Envelope, units.IsLinear ? 1 : 0, units.Count];

    private static Units UnpackGroup(double[] shape, Queue<double[]> arrays)
    {
        var weights = arrays.Dequeue();
        var outputs = arrays.Dequeue();
        return new Units(envelope: (int)shape[0], isLinear: shape[1] > 0, count: (int)shape[2], weights, outputs);
    }
}
