using System.Runtime.CompilerServices;

namespace AssetPricing.Learning;

/// <summary>
/// Forward and backward passes of all the networks. Only the values before each normalisation are kept between the
/// two; activations are recomputed, which keeps an iteration's memory near the size of a core's cache.
/// </summary>
internal sealed unsafe class FusedNetworks<T>
    where T : unmanaged, ILanes<T>
{
    private readonly NetworkLayout layout;
    private readonly nint width;
    private readonly float perPath;
    private readonly float* parameters;
    private readonly float* gradient;
    private readonly float* mask;
    private readonly float* tape;
    private readonly float* inverseDeviations;
    private readonly float* activations;
    private readonly float* upstream;
    private readonly float* downstream;
    private readonly float* partialSums;

    public FusedNetworks(NetworkLayout layout, int count, Arena arena, float* parameters, float* gradient, float* mask)
    {
        this.layout = layout;
        this.parameters = parameters;
        this.gradient = gradient;
        this.mask = mask;
        width = PathBatch.Padded(count);
        perPath = 1f / count;
        var widest = layout.Layers.Max(layer => layer.Outputs);
        tape = arena.Take(layout.Networks * layout.Rows * width);
        inverseDeviations = arena.Take(layout.Networks * layout.Rows);
        Statistics = arena.Take(2 * layout.Networks * layout.Rows);
        activations = arena.Take(widest * width);
        upstream = arena.Take(widest * width);
        downstream = arena.Take(widest * width);
        partialSums = arena.Take(2 * widest * T.Count);
    }

    /// <summary>The mean and variance of each row: the last batch's, unless they are frozen.</summary>
    public float* Statistics { get; }

    public bool Frozen { get; private set; }

    /// <summary>Fixes the statistics or, given null, lets each batch use its own.</summary>
    public void Freeze(float[]? statistics)
    {
        Frozen = statistics is not null;
        statistics?.CopyTo(new Span<float>(Statistics, 2 * layout.Networks * layout.Rows));
        Invert(0, layout.Networks * layout.Rows);
    }

    /// <summary>The network's output for the batch, valid until the next pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float* Forward(int network, float* brownian, float* position)
    {
        var own = parameters + layout.Offset(network);
        foreach (ref readonly var layer in layout.Layers.AsSpan())
        {
            nint row = (network * layout.Rows) + layer.Row;
            var values = tape + (row * width);
            if (layer.Inputs == 0)
            {
                new Span<float>(brownian, (int)width).CopyTo(new Span<float>(values, (int)width));
                new Span<float>(position, (int)width).CopyTo(new Span<float>(values + width, (int)width));
            }
            else
            {
                DenseKernels<T>.Multiply(own + layer.Weights, layer.Inputs, 1, activations, layer.Inputs, values, layer.Outputs, width);
            }

            if (!Frozen)
            {
                Measure(values, layer.Outputs, Statistics + (2 * row));
                Invert(row, layer.Outputs);
            }

            Normalise(layer, own, row);
        }

        return activations;
    }

    /// <summary>Writes the network's gradient, and returns the loss's derivative by the position, valid until the next pass.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float* Backward(int network, float* outputGradient)
    {
        float* own = parameters + layout.Offset(network), ownGradient = gradient + layout.Offset(network);
        float* current = outputGradient, below = upstream;
        var layers = layout.Layers;
        nint firstRow = network * layout.Rows;
        Denormalise(layers[^1], own, ownGradient, firstRow + layers[^1].Row, current);
        for (var l = layers.Length - 1; l > 0; l--)
        {
            ref readonly var layer = ref layers[l];
            DenseKernels<T>.Multiply(own + layer.Weights, 1, layer.Inputs, current, layer.Outputs, below, layer.Inputs, width);
            Denormalise(layers[l - 1], own, ownGradient, firstRow + layers[l - 1].Row, below);
            DenseKernels<T>.Correlate(current, layer.Outputs, activations, layer.Inputs, ownGradient + layer.Weights, width);
            current = below;
            below = current == upstream ? downstream : upstream;
        }

        return current + width;
    }

    /// <summary>One vector of <see cref="Denormalise"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void DenormaliseAt(float* value, float* derivative, float* activation, T mean, T factor, T bias, T floor, ref T byFactor, ref T byBias)
    {
        var centred = T.Load(value) - mean;
        var output = T.MultiplyAdd(centred, factor, bias);
        var passed = T.Gate(T.Load(derivative), output, floor);
        byBias += passed;
        byFactor = T.MultiplyAdd(passed, centred, byFactor);
        T.Store(passed * factor, derivative);
        T.Store(T.Max(floor, output), activation);
    }

    /// <summary>What a layer's activations never fall below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Floor(in Layer layer) => T.All(layer.Rectified ? 0 : float.NegativeInfinity);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(float* values, nint rows, float* statistics)
    {
        var (width, perPath) = (this.width, this.perPath);
        float* mask = this.mask, row = values, partial = partialSums;
        for (nint j = 0; j < rows; j++, row += width, partial += 2 * T.Count)
        {
            // Measuring from the first path keeps the variance accurate in a single pass.
            T origin = T.All(*row), sum = default, squares = default;
            for (nint b = 0; b < width; b += 2 * T.Count)
            {
                var first = (T.Load(row + b) - origin) * T.Load(mask + b);
                var second = (T.Load(row + b + T.Count) - origin) * T.Load(mask + b + T.Count);
                sum += first + second;
                squares += T.MultiplyAdd(first, first, second * second);
            }

            T.Store(sum, partial);
            T.Store(squares, partial + T.Count);
        }

        DenseKernels<T>.SumEach(partialSums, 2 * rows, statistics);
        for (nint j = 0; j < rows; j++, values += width, statistics += 2)
        {
            var shift = statistics[0] * perPath;
            statistics[0] = *values + shift;
            statistics[1] = MathF.Abs((statistics[1] * perPath) - (shift * shift));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Invert(nint first, nint rows)
    {
        float* variances = Statistics + (2 * first) + 1, inverses = inverseDeviations + first;
        for (nint j = 0; j < rows; j++)
        {
            inverses[j] = 1 / MathF.Sqrt(variances[2 * j] + NetworkLayout.NormEpsilon);
        }
    }

    /// <summary>Writes a layer's activations from its values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise(in Layer layer, float* own, nint row)
    {
        nint width = this.width, rows = layer.Outputs;
        float* values = tape + (row * width), target = activations, statistics = Statistics + (2 * row), inverses = inverseDeviations + row;
        float* gains = own + layer.Gains, biases = own + layer.Biases;
        var floor = Floor(layer);
        for (nint j = 0; j < rows; j++)
        {
            T mean = T.All(statistics[2 * j]), factor = T.All(gains[j]) * T.All(inverses[j]), bias = T.All(biases[j]);
            for (var end = values + width; values < end; values += 2 * T.Count, target += 2 * T.Count)
            {
                T.Store(T.Max(floor, T.MultiplyAdd(T.Load(values) - mean, factor, bias)), target);
                T.Store(T.Max(floor, T.MultiplyAdd(T.Load(values + T.Count) - mean, factor, bias)), target + T.Count);
            }
        }
    }

    /// <summary>
    /// Turns derivatives by a layer's activations, in place, into derivatives by its values before normalisation.
    /// On the way it writes the gradient of the gains and biases, and recomputes the activations.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Denormalise(in Layer layer, float* own, float* ownGradient, nint row, float* derivatives)
    {
        nint width = this.width, rows = layer.Outputs;
        float* values = tape + (row * width), current = derivatives, target = activations, partial = partialSums;
        float* gains = own + layer.Gains, biases = own + layer.Biases, statistics = Statistics + (2 * row), inverses = inverseDeviations + row;
        var floor = Floor(layer);
        for (nint j = 0; j < rows; j++)
        {
            T mean = T.All(statistics[2 * j]), inverse = T.All(inverses[j]), factor = T.All(gains[j]) * inverse, bias = T.All(biases[j]);
            T byFactor = default, otherByFactor = default, byBias = default;
            for (var end = values + width; values < end; values += 2 * T.Count, current += 2 * T.Count, target += 2 * T.Count)
            {
                DenormaliseAt(values, current, target, mean, factor, bias, floor, ref byFactor, ref byBias);
                DenormaliseAt(values + T.Count, current + T.Count, target + T.Count, mean, factor, bias, floor, ref otherByFactor, ref byBias);
            }

            T.Store((byFactor + otherByFactor) * inverse, partial + (j * T.Count));
            T.Store(byBias, partial + ((rows + j) * T.Count));
        }

        // The biases follow the gains in the layout.
        DenseKernels<T>.SumEach(partial, 2 * rows, ownGradient + layer.Gains);
        if (Frozen)
        {
            return;
        }

        // A batch's own mean and variance depend on every path in it.
        values = tape + (row * width);
        var mask = this.mask;
        for (nint j = 0; j < rows; j++, values += width, derivatives += width)
        {
            var factor = -gains[j] * inverses[j] * perPath;
            var slope = factor * ownGradient[layer.Gains + j] * inverses[j];
            T level = T.All((factor * ownGradient[layer.Biases + j]) - (slope * statistics[2 * j])), tilt = T.All(slope);
            for (nint b = 0; b < width; b += 2 * T.Count)
            {
                var c = b + T.Count;
                T.Store(T.MultiplyAdd(T.MultiplyAdd(T.Load(values + b), tilt, level), T.Load(mask + b), T.Load(derivatives + b)), derivatives + b);
                T.Store(T.MultiplyAdd(T.MultiplyAdd(T.Load(values + c), tilt, level), T.Load(mask + c), T.Load(derivatives + c)), derivatives + c);
            }
        }
    }
}
