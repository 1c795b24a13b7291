using System.Runtime.CompilerServices;

namespace AssetPricing.Learning;

/// <summary>
/// Forward and backward passes of all the networks. Only normalised values are kept between the two; activations
/// are recomputed, which keeps an iteration's memory near the size of a core's cache.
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
    private readonly float* normalised;
    private readonly float* inverseDeviations;
    private readonly float* activations;
    private readonly float* upstream;
    private readonly float* downstream;

    public FusedNetworks(NetworkLayout layout, int count, Arena arena, float* parameters, float* gradient, float* mask)
    {
        this.layout = layout;
        this.parameters = parameters;
        this.gradient = gradient;
        this.mask = mask;
        width = PathBatch.Padded(count);
        perPath = 1f / count;
        var widest = layout.Layers.Max(layer => layer.Outputs);
        normalised = arena.Take(layout.Networks * layout.Rows * width);
        inverseDeviations = arena.Take(layout.Networks * layout.Rows);
        Statistics = arena.Take(2 * layout.Networks * layout.Rows);
        activations = arena.Take(widest * width);
        upstream = arena.Take(widest * width);
        downstream = arena.Take(widest * width);
    }

    /// <summary>The mean and variance of each row: the last batch's, unless they are frozen.</summary>
    public float* Statistics { get; }

    public bool Frozen { get; set; }

    /// <summary>The network's output for the batch, valid until the next pass.</summary>
    public float* Forward(int network, float* brownian, float* position)
    {
        var own = parameters + layout.Offset(network);
        foreach (ref readonly var layer in layout.Layers.AsSpan())
        {
            nint row = (network * layout.Rows) + layer.Row;
            var values = normalised + (row * width);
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
            }

            Normalise(layer, own, row);
        }

        return activations;
    }

    /// <summary>Writes the network's gradient, and returns the loss's derivative by the position, valid until the next pass.</summary>
    public float* Backward(int network, float* outputGradient)
    {
        float* own = parameters + layout.Offset(network), ownGradient = gradient + layout.Offset(network);
        float* current = outputGradient, spare = upstream;
        for (var l = layout.Layers.Length - 1; ; l--)
        {
            ref readonly var layer = ref layout.Layers[l];
            nint row = (network * layout.Rows) + layer.Row;
            Denormalise(layer, own, ownGradient, row, current);
            if (l == 0)
            {
                return current + width;
            }

            Activate(layout.Layers[l - 1], own, normalised + ((row - layer.Inputs) * width));
            DenseKernels<T>.Correlate(current, layer.Outputs, activations, layer.Inputs, ownGradient + layer.Weights, width);
            DenseKernels<T>.Multiply(own + layer.Weights, 1, layer.Inputs, current, layer.Outputs, spare, layer.Inputs, width);
            current = spare;
            spare = current == upstream ? downstream : upstream;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(float* values, nint rows, float* statistics)
    {
        var (width, perPath) = (this.width, this.perPath);
        var mask = this.mask;
        for (nint j = 0; j < rows; j++, values += width)
        {
            // Measuring from the first path keeps the variance accurate in a single pass.
            T origin = T.All(*values), sum = default, squares = default;
            for (nint b = 0; b < width; b += T.Count)
            {
                var value = (T.Load(values + b) - origin) * T.Load(mask + b);
                sum += value;
                squares = T.MultiplyAdd(value, value, squares);
            }

            var shift = T.Sum(sum) * perPath;
            statistics[2 * j] = *values + shift;
            statistics[(2 * j) + 1] = MathF.Abs((T.Sum(squares) * perPath) - (shift * shift));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Normalise(in Layer layer, float* own, nint row)
    {
        var (width, rectified) = (this.width, layer.Rectified);
        float* values = normalised + (row * width), target = activations, statistics = Statistics + (2 * row), inverses = inverseDeviations + row;
        for (nint j = 0; j < layer.Outputs; j++)
        {
            inverses[j] = 1 / MathF.Sqrt(statistics[(2 * j) + 1] + NetworkLayout.NormEpsilon);
        }

        for (nint j = 0; j < layer.Outputs; j++, values += width, target += width)
        {
            T mean = T.All(statistics[2 * j]), inverse = T.All(inverses[j]);
            T gain = T.All(own[layer.Gains + j]), bias = T.All(own[layer.Biases + j]);
            for (nint b = 0; b < width; b += T.Count)
            {
                var unit = (T.Load(values + b) - mean) * inverse;
                T.Store(unit, values + b);
                T.Store(Activation(unit, gain, bias, rectified), target + b);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Activate(in Layer layer, float* own, float* values)
    {
        var (width, rectified) = (this.width, layer.Rectified);
        var target = activations;
        for (nint j = 0; j < layer.Outputs; j++, values += width, target += width)
        {
            T gain = T.All(own[layer.Gains + j]), bias = T.All(own[layer.Biases + j]);
            for (nint b = 0; b < width; b += T.Count)
            {
                T.Store(Activation(T.Load(values + b), gain, bias, rectified), target + b);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static T Activation(T unit, T gain, T bias, bool rectified)
    {
        var value = T.MultiplyAdd(unit, gain, bias);
        return rectified ? T.Gate(value, value) : value;
    }

    /// <summary>Turns derivatives by a layer's activations, in place, into derivatives by its values before normalisation.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Denormalise(in Layer layer, float* own, float* ownGradient, nint row, float* derivatives)
    {
        var (width, rectified, frozen) = (this.width, layer.Rectified, Frozen);
        float* values = normalised + (row * width), current = derivatives, mask = this.mask;
        for (nint j = 0; j < layer.Outputs; j++, values += width, current += width)
        {
            T gain = T.All(own[layer.Gains + j]), bias = T.All(own[layer.Biases + j]), byBias = default, byGain = default;
            var factor = gain * T.All(inverseDeviations[row + j]);
            for (nint b = 0; b < width; b += T.Count)
            {
                var unit = T.Load(values + b);
                var passed = rectified ? T.Gate(T.Load(current + b), T.MultiplyAdd(unit, gain, bias)) : T.Load(current + b);
                byBias += passed;
                byGain = T.MultiplyAdd(passed, unit, byGain);
                T.Store(passed * factor, current + b);
            }

            ownGradient[layer.Biases + j] = T.Sum(byBias);
            ownGradient[layer.Gains + j] = T.Sum(byGain);
        }

        // A batch's own mean and variance depend on every path in it.
        values = normalised + (row * width);
        for (nint j = 0; !frozen && j < layer.Outputs; j++, values += width, derivatives += width)
        {
            var factor = -own[layer.Gains + j] * inverseDeviations[row + j] * perPath;
            T level = T.All(factor * ownGradient[layer.Biases + j]), tilt = T.All(factor * ownGradient[layer.Gains + j]);
            for (nint b = 0; b < width; b += T.Count)
            {
                T.Store(T.MultiplyAdd(T.MultiplyAdd(T.Load(values + b), tilt, level), T.Load(mask + b), T.Load(derivatives + b)), derivatives + b);
            }
        }
    }
}
