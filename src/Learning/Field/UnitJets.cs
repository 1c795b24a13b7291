using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using AssetPricing.Learning.Algebra;
using Lanes = System.Numerics.Vector<double>;

namespace AssetPricing.Learning.Field;

/// <summary>
/// A network's hidden units at a batch of states, with their derivatives. Each matrix has a row for each state and a
/// column for each unit.
/// </summary>
internal sealed class UnitJets
{
    /// <summary>A state's inputs and their drifts come before their slopes in each direction of noise.</summary>
    private const int BlocksBeforeSlopes = 2;

    private readonly int inputCount;

    public UnitJets(FieldSystem system, Network network, Collocation batch)
    {
        var states = batch.States.Length;
        var units = network.Groups.Sum(group => group.Count);
        inputCount = system.Inputs;
        Values = new DenseMatrix(states, units);
        Drifts = new DenseMatrix(states, units);
        Gains = new DenseMatrix(states, units);
        Slopes = [.. Enumerable.Range(0, system.Directions).Select(_ => new DenseMatrix(states, units))];
        var blocks = BlocksBeforeSlopes + Slopes.Length;
        var inputs = new DenseMatrix(states, blocks * inputCount, batch.Inputs(network.Tilt));
        var envelopes = new DenseMatrix(states, 2 * FieldSystem.Envelopes, batch.Envelopes());
        for (var state = 0; state < states; state++)
        {
            var column = 0;
            foreach (var group in network.Groups)
            {
                Evaluate(group, state, column, inputs, envelopes);
                column += group.Count;
            }
        }
    }

    public DenseMatrix Values { get; }

    /// <summary>The drifts without trading, by Itô's formula.</summary>
    public DenseMatrix Drifts { get; }

    /// <summary>The derivatives by the weighted sum of a unit's inputs.</summary>
    public DenseMatrix Gains { get; }

    /// <summary>The slopes in each direction of noise.</summary>
    public DenseMatrix[] Slopes { get; }

    private static Span<Lanes> InLanes(Span<double> values) => MemoryMarshal.Cast<double, Lanes>(values);

    /// <summary>Fills in one group of units at one state, with a unit in each lane.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Evaluate(Units group, int state, int column, DenseMatrix inputs, DenseMatrix envelopes)
    {
        var envelope = new Lanes(envelopes.Row(state)[group.Envelope]);
        var change = envelopes.Row(state)[FieldSystem.Envelopes + group.Envelope];
        var given = inputs.Row(state);
        Span<double> Own(DenseMatrix matrix) => matrix.Row(state).Slice(column, group.Count);

        NetworkModule.writeLevels(group, given[..inputCount], Own(Values));
        Dense.combineRows(inputCount, group.Weights, given[inputCount..], Own(Drifts));
        var values = InLanes(Own(Values));
        var drifts = InLanes(Own(Drifts));
        var gains = InLanes(Own(Gains));
        for (var unit = 0; unit < values.Length; unit++)
        {
            gains[unit] = group.IsLinear ? envelope : envelope * (Lanes.One - (values[unit] * values[unit]));
            drifts[unit] = (drifts[unit] * gains[unit]) + (values[unit] * change);
        }

        for (var direction = 0; direction < Slopes.Length; direction++)
        {
            var shocks = given[((BlocksBeforeSlopes + direction) * inputCount)..];
            Dense.combineRows(inputCount, group.Weights, shocks, Own(Slopes[direction]));
            var slopes = InLanes(Own(Slopes[direction]));
            for (var unit = 0; unit < values.Length; unit++)
            {
                // Half of tanh″ is −tanh·tanh′.
                var slope = slopes[unit] * gains[unit];
                drifts[unit] -= group.IsLinear ? Lanes.Zero : slope * slopes[unit] * values[unit];
                slopes[unit] = slope;
            }
        }

        foreach (ref var value in values)
        {
            value *= envelope;
        }
    }
}
