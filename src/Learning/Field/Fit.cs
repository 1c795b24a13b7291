using Microsoft.FSharp.Core;
using static TorchSharp.torch;

namespace AssetPricing.Learning;

/// <summary>
/// Trains the output weights of fresh hidden units on fresh states. The equations are linearised about an earlier
/// network; all agents then share one least-squares problem, and the price's unknowns another. Steps with those two
/// factorisations are repeated, with Anderson's acceleration, until the true residuals have no component that they
/// could remove. Nothing is unrolled in time, so nothing amplifies with the horizon.
/// </summary>
internal sealed class Fit(FieldSystem system, Device device, CancellationToken cancellation) : IDisposable
{
    /// <summary>States in a batch. Sums over batches are taken in order, so the thread count changes nothing.</summary>
    public const int BatchSize = 512;

    private readonly List<IDisposable> owned = [];

    /// <summary>The mean squared residual of a network, relative to the drifts, and each state's residuals.</summary>
    public static (double Loss, Residuals[] Parts) Check(FieldSystem system, Network network, Collocation[] batches, Device device)
    {
        var parts = Each(batches, batch => batch.Residuals(Design.Read(Jets(system, network, batch, device))));
        return (Loss(system, parts), parts);
    }

    public static TResult[] Each<T, TResult>(T[] items, Func<T, TResult> work) => Parallel.map(
        FuncConvert.FromFunc((T item) =>
        {
            using var scope = NewDisposeScope();
            return work(item);
        }),
        items);

    /// <returns>The trained network, and the earlier one's loss on these states, which are new to it.</returns>
    public (Network Trained, double EarlierLoss) Train(Network earlier, Network fresh, Collocation[] batches, int steps, double precision)
    {
        using var scope = NewDisposeScope();
        var parts = Each(batches, batch => Linearise(earlier, fresh, batch));
        var (factors, ridges) = Enumerable.Range(0, 2).Select(kind => Factorise([.. parts.Select(part => part.Operators[kind])])).ToList() is var both
            ? (both.ConvertAll(pair => pair.Factor), both.ConvertAll(pair => pair.Ridge))
            : default;

        // In these coordinates the linearised problem is the identity, and lengths are those of residuals.
        Tensor Whiten(Tensor projected) => ByKind(projected, (kind, columns) => linalg.solve_triangular(factors[kind], columns, upper: false));
        Tensor Weights(Tensor point) => ByKind(point, (kind, columns) => linalg.solve_triangular(factors[kind].t(), columns, upper: true));

        var point = Whiten(Sum(parts.Select(part => part.Target)));
        var (best, smallest) = (point, double.PositiveInfinity);
        var (points, moves) = (new List<Tensor>(), new List<Tensor>());
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var weights = Weights(point);
            var move = -Whiten(Sum(Each(parts, part => Project(part, weights))) + ByKind(weights, (kind, columns) => ridges[kind] * columns));
            var size = (move.norm(0) / (point.norm(0) + 1e-6 * point.norm())).max().ToDouble();
            if (K.G("V", 0) > 1) Console.Write($"{size:E1} ");
            (best, smallest) = size < smallest ? (point, size) : (best, smallest);
            if (!(size > precision && size < 1e3 * smallest))
            {
                break;
            }

            points.Add(point + move * K.G("D", 1));
            moves.Add(move.flatten());
            point = Mix(points, moves);
        }

        return (WithOutputs(fresh, Weights(best)), Loss(system, [.. parts.Select(part => part.Earlier)]));
    }

    public void Dispose() => owned.ForEach(item => item.Dispose());

    private static Tensor Jets(FieldSystem system, Network network, Collocation batch, Device device)
    {
        using var design = new Design(system, network, batch, device);
        return design.Jets(Design.Weights(network, device));
    }

    private static double Loss(FieldSystem system, Residuals[] parts)
    {
        var outputs = system.Units.Length;
        double Relative(Func<int, bool> counts) =>
            parts.Sum(part => part.Values.Where((_, i) => counts(i % outputs)).Sum(value => value * value))
            / (parts.Sum(part => part.Sizes.Where((_, output) => counts(output)).Sum() + (1e-6 * part.Values.Length)) + double.Epsilon);
        return Math.Max(Relative(output => output < system.Agents - 1), Relative(output => output >= system.Agents - 1));
    }

    /// <summary>The sum of tensors from other threads, which it frees.</summary>
    private static Tensor Sum(IEnumerable<Tensor> terms)
    {
        Tensor? total = null;
        foreach (var term in terms)
        {
            total = total is null ? term.clone() : total.add_(term);
            term.Dispose();
        }

        return total!;
    }

    /// <summary>The Cholesky factor of the normal equations, with the slight ridge that keeps them definite.</summary>
    private static (Tensor Factor, Tensor Ridge) Factorise(Tensor[] operators)
    {
        var normal = Sum(Each([.. operators.Chunk((operators.Length + 3) / 4)], chunk =>
        {
            var sum = chunk[0].t().mm(chunk[0]);
            return chunk.Skip(1).Aggregate(sum, (total, part) => total.addmm_(part.t(), part)).DetachFromDisposeScope();
        }));
        var ridge = (normal.diagonal() + (1e-6 * normal.diagonal().mean())) * K.G("R", 1e-11);
        return normal.isfinite().all().ToBoolean()
            ? (linalg.cholesky(normal + ridge.diag()), ridge.unsqueeze(1))
            : throw new ModelException(ErrorKind.NotConverged, "The field solver diverged: its trading rates left the range of numbers.", "Shorten the horizon, or make the cost or the factors less extreme.");
    }

    /// <summary>The mix of the points whose mixed move is shortest.</summary>
    private static Tensor Mix(List<Tensor> points, List<Tensor> moves)
    {
        var all = stack(moves);
        var products = all.mm(all.t());
        var shares = linalg.solve(products + ((products.diagonal() * 1e-9) + 1e-300).diag(), ones_like(products[0]));
        return (stack(points) * (shares / shares.sum()).view(-1, 1, 1)).sum(0);
    }

    private static Network WithOutputs(Network network, Tensor weights) => new(
        network.Tilt,
        [
            .. network.Groups.Zip(
                weights.split([.. network.Groups.Select(units => (long)units.Count)]),
                (units, own) => new Units(units.Envelope, units.IsLinear, units.Count, units.Weights, Design.Read(own.t()))),
        ]);

    /// <summary>Treats the agents' columns, and then the price's.</summary>
    private Tensor ByKind(Tensor columns, Func<int, Tensor, Tensor> work) =>
        cat([work(0, columns.narrow(-1, 0, system.Agents - 1)), work(1, columns.narrow(-1, system.Agents - 1, system.Units.Length - system.Agents + 1))], -1);

    private Tensor Table(double[] values, Collocation batch) => tensor(values, [batch.States.Length, values.Length / batch.States.Length], device: device);

    private Part Linearise(Network earlier, Network fresh, Collocation batch)
    {
        cancellation.ThrowIfCancellationRequested();
        var jets = Jets(system, earlier, batch, device);
        var residuals = batch.Residuals(Design.Read(jets));
        var (speeds, design) = (Table(residuals.Speeds, batch), new Design(system, fresh, batch, device));
        Tensor[] terms = [Table(residuals.CostTerms, batch), Table(residuals.PriceTerms, batch)];
        var operators = Array.ConvertAll(terms, own => design.Apply(speeds, own).DetachFromDisposeScope());
        lock (owned)
        {
            owned.AddRange([design, .. operators]);
        }

        var wanted = ByKind(jets, (kind, columns) => Design.Apply(columns, speeds, terms[kind])) - Table(residuals.Values, batch);
        return new(batch, design, operators, ByKind(wanted, (kind, columns) => operators[kind].t().mm(columns)).DetachFromDisposeScope(), residuals);
    }

    private Tensor Project(Part part, Tensor weights) => ByKind(
        Table(part.Batch.Residuals(Design.Read(part.Design.Jets(weights))).Values, part.Batch),
        (kind, columns) => columns.t().mm(part.Operators[kind]).t()).DetachFromDisposeScope();

    private sealed record Part(Collocation Batch, Design Design, Tensor[] Operators, Tensor Target, Residuals Earlier);
}
