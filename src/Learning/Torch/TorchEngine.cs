using AssetPricing.Learning.Deep;
using TorchSharp;
using static TorchSharp.torch;

namespace AssetPricing.Learning.Torch;

/// <summary>The reference engine: the paper's networks in eager TorchSharp, differentiated by autograd.</summary>
internal sealed class TorchEngine : IEngine
{
    /// <summary>A layer's weights, gains and biases.</summary>
    private const int PiecesPerLayer = 3;

    private readonly ScaledSystem system;
    private readonly NetworkLayout layout;
    private readonly Device device;
    private readonly long[] pieceSizes;
    private readonly long[] rowSizes;
    private readonly Tensor parameters;
    private readonly Tensor gradient;
    private readonly Tensor momentum;
    private readonly Tensor variance;
    private readonly Tensor statistics;
    private bool frozen;
    private int updates;

    public TorchEngine(ScaledSystem system, NetworkLayout layout, string device, EngineState state)
    {
        this.system = system;
        this.layout = layout;
        this.device = TorchRuntime.Open(device);
        var layers = Enumerable.Repeat(layout.Layers, layout.Networks).SelectMany(network => network).ToArray();
        long[] used =
        [
            .. Enumerable.Repeat(1L, NetworkLayout.HeadSize),
            .. layers.SelectMany(layer => new long[] { layer.Inputs * layer.Outputs, layer.Outputs, layer.Outputs }),
        ];
        pieceSizes = [.. used, layout.Size - used.Sum()];
        rowSizes = [.. layers.Select(layer => (long)layer.Outputs), 0];
        parameters = zeros(layout.Size, device: this.device, requires_grad: true);
        gradient = zeros_like(parameters);
        momentum = zeros_like(parameters);
        variance = zeros_like(parameters);
        statistics = zeros(layout.Networks * layout.Rows, 2, device: this.device);
        State = state;
    }

    public EngineState State
    {
        get => new(Read(parameters), Read(momentum), Read(variance), updates, frozen ? Read(statistics) : null);
        set
        {
            using var scope = NewDisposeScope();
            using var untracked = no_grad();
            parameters.copy_(tensor(value.Parameters));
            momentum.copy_(tensor(value.Momentum));
            variance.copy_(tensor(value.Variance));
            updates = value.Updates;
            frozen = value.Statistics is not null;
            if (value.Statistics is { Length: > 0 } given)
            {
                statistics.copy_(tensor(given).view(-1, 2));
            }
        }
    }

    public float[] ReadGradient() => Read(gradient);

    public (double Loss, double GradientNorm) Differentiate(PathBatch batch)
    {
        using var scope = NewDisposeScope();
        var brownian = Rows(batch.Brownian, batch);
        var shocks = Rows(batch.Shocks, batch);
        var volatility = Rows(batch.Volatility, batch);
        var hedge = Rows(batch.Hedge, batch);
        var total = Rows(batch.Total, batch);
        var higherShocks = batch.HigherShocks.Select(values => Rows(values, batch)).ToArray();
        var pieces = parameters.split(pieceSizes);
        var moments = frozen ? FrozenMoments() : null;
        var constants = system.Constants<TensorNumber>(value => tensor(value, device: device));
        var ones = torch.ones(batch.Count, device: device);
        var state = new EulerState<TensorNumber>(
            ones.Times(system.Start),
            ones * pieces[NetworkLayout.InitialCost],
            ones * pieces[NetworkLayout.InitialPrice].Times(system.PriceScale)
        );
        for (var k = 0; k < system.Steps; k++)
        {
            var features = stack([brownian[k], state.Position.Value], 1);
            Tensor[] Control(int control, float scale)
            {
                if (k > 0)
                {
                    return Network(layout.Network(k, control), features, pieces, moments).Times(scale).unbind(1);
                }

                var initial = pieces.Skip(layout.InitialControl(control)).Take(system.Terms);
                return [.. initial.Select(piece => piece.Times(scale))];
            }

            var costVolatility = Control(0, system.ControlScale);
            var adjustment =
                layout.Controls > 1 ? Control(1, system.ControlScale * system.PriceScale) : [zeros_like(ones)];
            var input = new EulerInput<TensorNumber>(
                volatility[k],
                hedge[k],
                total[k],
                costVolatility[0],
                adjustment[0],
                Rate(k, state.MarginalCost.Value, batch),
                shocks[k]
            );
            var next = Euler.step(in constants, in state, in input);
            var cost = AddHigherTerms(next.MarginalCost.Value, costVolatility, higherShocks, k);
            var price = AddHigherTerms(next.Price.Value, adjustment, higherShocks, k);
            state = new(next.Position, cost, price);
        }

        var costError = state.MarginalCost.Value.Squared().mean();
        var priceError = state.Price.Value.Squared().mean();
        var loss = costError.Plus(priceError.Times(system.PriceWeight));
        gradient.copy_(autograd.grad([loss], [parameters])[0]);
        return (loss.Number(), gradient.norm().Number());
    }

    public void Update(double learningRate, double gradientFactor)
    {
        using var scope = NewDisposeScope();
        using var untracked = no_grad();
        var clipped = gradient.Times(gradientFactor);
        momentum.add_(clipped.Minus(momentum).Times(1 - Adam.MomentumDecay), Arithmetic.One);
        variance.add_(clipped.Squared().Minus(variance).Times(1 - Adam.VarianceDecay), Arithmetic.One);
        updates++;
        var direction = momentum / variance.sqrt().Plus(Adam.Epsilon);
        parameters.add_(direction.Times(Adam.StepSize(learningRate, updates)), Arithmetic.MinusOne);
    }

    public void Dispose()
    {
        foreach (var owned in new[] { parameters, gradient, momentum, variance, statistics })
        {
            owned.Dispose();
        }
    }

    private static float[] Read(Tensor source)
    {
        using var scope = NewDisposeScope();
        return source.numel() == 0 ? [] : source.detach().cpu().data<float>().ToArray();
    }

    /// <summary>Adds each of a control's outputs after the first, times its higher shock at this step.</summary>
    private static Tensor AddHigherTerms(Tensor value, Tensor[] outputs, Tensor[][] higherShocks, int step)
    {
        for (var term = 1; term < outputs.Length; term++)
        {
            value = value.addcmul(outputs[term], higherShocks[term - 1][step], Arithmetic.One);
        }

        return value;
    }

    /// <summary>One of a batch's arrays as a tensor for each step, without the padding.</summary>
    private Tensor[] Rows(float[] values, PathBatch batch) =>
        tensor(values, [system.Steps, batch.Width], device: device).narrow(1, 0, batch.Count).unbind();

    private Moments FrozenMoments()
    {
        var columns = statistics.t().contiguous().unbind();
        return new(Means: columns[0].split(rowSizes), Variances: columns[1].split(rowSizes));
    }

    private Tensor Network(int network, Tensor values, Tensor[] pieces, Moments? moments)
    {
        for (var l = 0; l < layout.Layers.Length; l++)
        {
            var layer = layout.Layers[l];
            var index = (network * layout.Layers.Length) + l;
            var first = NetworkLayout.HeadSize + (PiecesPerLayer * index);
            var weights = pieces[first];
            var gains = pieces[first + 1];
            var biases = pieces[first + 2];
            if (layer.Inputs > 0)
            {
                values = nn.functional.linear(values, weights.view(layer.Outputs, layer.Inputs));
            }

            values = nn.functional.batch_norm(
                values,
                moments?.Means[index],
                moments?.Variances[index],
                gains,
                biases,
                training: moments is null,
                eps: NetworkLayout.NormEpsilon
            );
            values = layer.Rectified ? values.relu() : values;
        }

        return values;
    }

    /// <summary>H(Y), as the tangent to the core's function at each Y. It has the same value and gradient.</summary>
    private Tensor Rate(int step, Tensor marginalCost, PathBatch batch)
    {
        var costs = new float[batch.Width];
        var values = new float[batch.Width];
        var slopes = new float[batch.Width];
        var held = marginalCost.detach();
        held.cpu().data<float>().CopyTo(costs.AsSpan(0, batch.Count));
        new RateEvaluator(system, batch.Width).Evaluate(step, costs, values, slopes);
        var level = tensor(values[..batch.Count], device: device);
        var slope = tensor(slopes[..batch.Count], device: device);
        return level.Plus(slope * marginalCost.Minus(held));
    }

    /// <summary>The fixed statistics of each layer of each network.</summary>
    private sealed record Moments(Tensor[] Means, Tensor[] Variances);
}
