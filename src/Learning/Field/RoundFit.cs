using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Field;

/// <summary>
/// Trains the output weights of fresh hidden units on fresh states. The equations are linearised about an earlier
/// network; all agents then share one least-squares problem, and the price's unknowns another. Steps with those two
/// factorisations are repeated, with Anderson's acceleration, until the true residuals have no component that they
/// could remove. Nothing is unrolled in time, so nothing amplifies with the horizon.
/// </summary>
internal sealed class RoundFit(FieldSystem system, CancellationToken cancellation)
{
    /// <summary>Steps end at a move of this share of the solution, a hundredth of the solver's default aim.</summary>
    private const double SettledMove = 2e-5;

    /// <summary>A move this many times the smallest so far means that the steps diverge. The best is kept.</summary>
    private const double DivergingGrowth = 1e3;

    /// <summary>An unknown below this share of the whole solution is measured against that, as it may vanish.</summary>
    private const double NegligibleShare = 1e-6;

    /// <returns>The trained network, and the earlier one's loss on these states, which are new to it.</returns>
    public (Network Trained, double EarlierLoss) Train(
        Network earlier,
        Network fresh,
        Collocation[] batches,
        Round round
    )
    {
        BatchFit Linearise(Collocation batch)
        {
            cancellation.ThrowIfCancellationRequested();
            return new BatchFit(system, earlier, fresh, batch);
        }

        // The last round's matrices are most of the heap. Left to itself, the collector keeps them beside the new ones.
        GC.Collect();
        var parts = Batches.Map(batches, Linearise);
        var ofAgents = new NormalEquations([.. parts.Select(part => part.AgentOperator)], round.Ridge);
        var ofPrice = new NormalEquations([.. parts.Select(part => part.PriceOperator)], round.Ridge);
        var normals = system.Units.Select((_, unknown) => unknown < system.Agents - 1 ? ofAgents : ofPrice).ToArray();
        var linearised = Whiten(normals, DenseMatrix.Sum([.. parts.Select(part => part.Target)]));
        var best = Refine(linearised, normals, parts, round.Steps);
        var trained = WithOutputs(fresh, Weights(normals, best));
        return (trained, FieldLoss.Of(system, [.. parts.Select(part => part.Earlier)]));
    }

    /// <summary>The largest of the unknowns' moves, each relative to its own size.</summary>
    private static double RelativeSize(DenseMatrix move, DenseMatrix point)
    {
        static double Length(ReadOnlySpan<double> values) => Math.Sqrt(Kernels.dot(values, values));

        var negligible = NegligibleShare * Length(point.Values);
        var largest = 0.0;
        for (var unknown = 0; unknown < point.Rows; unknown++)
        {
            largest = Math.Max(largest, Length(move.Row(unknown)) / (Length(point.Row(unknown)) + negligible));
        }

        return largest;
    }

    private static Network WithOutputs(Network network, DenseMatrix weights)
    {
        var groups = new List<Units>();
        var column = 0;
        foreach (var units in network.Groups)
        {
            var outputs = new List<double>();
            for (var unknown = 0; unknown < weights.Rows; unknown++)
            {
                outputs.AddRange(weights.Row(unknown).Slice(column, units.Count));
            }

            groups.Add(new Units(units.Envelope, units.IsLinear, units.Count, units.Weights, [.. outputs]));
            column += units.Count;
        }

        return new Network(network.Tilt, [.. groups]);
    }

    private static DenseMatrix Whiten(NormalEquations[] normals, DenseMatrix projected) =>
        ByUnknown(normals, projected, (normal, row) => normal.Whiten(row));

    private static DenseMatrix Weights(NormalEquations[] normals, DenseMatrix point) =>
        ByUnknown(normals, point, (normal, row) => normal.ToWeights(row));

    /// <summary>A copy in which each unknown's row is changed by that unknown's normal equations.</summary>
    private static DenseMatrix ByUnknown(
        NormalEquations[] normals,
        DenseMatrix given,
        Action<NormalEquations, Span<double>> change
    )
    {
        var result = given.Copy();
        for (var unknown = 0; unknown < normals.Length; unknown++)
        {
            change(normals[unknown], result.Row(unknown));
        }

        return result;
    }

    /// <summary>Steps on the true residuals, and returns the point whose move was smallest.</summary>
    private DenseMatrix Refine(DenseMatrix point, NormalEquations[] normals, BatchFit[] parts, int steps)
    {
        var mixer = new AndersonMixer();
        var best = point;
        var smallest = double.PositiveInfinity;
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var weights = Weights(normals, point);
            var projected = DenseMatrix.Sum(Batches.Map(parts, part => part.ProjectResiduals(weights)));
            projected.Add(ByUnknown(normals, weights, (normal, row) => normal.ToPenalty(row)));
            var move = new DenseMatrix(point.Rows, point.Columns);
            move.Add(Whiten(normals, projected), factor: -1);
            var size = RelativeSize(move, point);
            if (size < smallest)
            {
                best = point;
                smallest = size;
            }

            var isWorthAnotherStep = size > SettledMove && size < DivergingGrowth * smallest;
            if (!isWorthAnotherStep)
            {
                break;
            }

            point = mixer.Next(point, move);
        }

        return best;
    }
}
