using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Field;

/// <summary>
/// The linear maps from a network's output weights to the unknowns' jets, and to the linearised equations, at a batch
/// of states. Output weights have a row for each unknown and a column for each unit.
/// </summary>
internal sealed class Design
{
    /// <summary>The inputs of time come before the agents' coordinates.</summary>
    private const int FirstAgentInput = 2;

    /// <summary>The states that are transposed together. Their entries for one unit fill a cache line.</summary>
    private const int StatesInTile = 8;

    private readonly UnitJets units;

    /// <summary>The units' weights, with a row for each agent's coordinate.</summary>
    private readonly DenseMatrix agentWeights;

    public Design(FieldSystem system, Network network, Collocation batch)
    {
        units = new UnitJets(system, network, batch);
        agentWeights = Joined(network, group => group.Weights).Slice(FirstAgentInput, system.Agents - 1);
    }

    private int States => units.Values.Rows;

    /// <summary>The jets of a network with its own output weights.</summary>
    public static double[] JetsOf(FieldSystem system, Network network, Collocation batch) =>
        new Design(system, network, batch).Jets(Joined(network, group => group.Outputs));

    /// <summary>A linearised equation at one state, applied to an unknown that is given by its jet.</summary>
    public static double Apply(DenseMatrix jets, int unknown, ReadOnlySpan<double> speeds, ReadOnlySpan<double> terms)
    {
        // The rows are the values, the drifts, the slopes in noise, and the slopes in the agents' coordinates.
        var result = jets.Row(1)[unknown] - (terms[0] * jets.Row(0)[unknown]);
        for (var term = 1; term < terms.Length; term++)
        {
            result -= terms[term] * jets.Row(1 + term)[unknown];
        }

        for (var agent = 0; agent < speeds.Length; agent++)
        {
            result += speeds[agent] * jets.Row(1 + terms.Length + agent)[unknown];
        }

        return result;
    }

    /// <summary>The jets that <see cref="Collocation.Residuals"/> takes: states × blocks × unknowns.</summary>
    public double[] Jets(DenseMatrix weights)
    {
        DenseMatrix[] plain = [units.Values, units.Drifts, .. units.Slopes];
        var unknowns = weights.Rows;
        var byAgent = ByAgent(weights);
        var byBlock = new DenseMatrix((plain.Length * unknowns) + byAgent.Rows, States);
        for (var block = 0; block < plain.Length; block++)
        {
            DenseMatrix.AddProducts(byBlock.Slice(block * unknowns, unknowns), weights, plain[block]);
        }

        DenseMatrix.AddProducts(byBlock.Slice(plain.Length * unknowns, byAgent.Rows), byAgent, units.Gains);
        var jets = new double[byBlock.Values.Length];
        new DenseMatrix(States, byBlock.Rows, jets).SetColumns(0, byBlock);
        return jets;
    }

    /// <summary>A linearised equation applied to each unit: its drift with trading, less the given terms.</summary>
    /// <param name="speeds">For each state, how fast each agent's coordinate moves.</param>
    /// <param name="terms">For each state, the coefficients of the value and of each slope in noise.</param>
    /// <param name="trust">Each state's weight.</param>
    /// <returns>A row for each unit, and a column for each state.</returns>
    public DenseMatrix Apply(DenseMatrix speeds, DenseMatrix terms, double[] trust)
    {
        var result = new DenseMatrix(agentWeights.Columns, States);
        var scratch = new DenseMatrix(StatesInTile, agentWeights.Columns);
        for (var first = 0; first < States; first += StatesInTile)
        {
            var tile = scratch.Slice(0, Math.Min(StatesInTile, States - first));
            for (var state = first; state < first + tile.Rows; state++)
            {
                ApplyAt(state, speeds.Row(state), terms.Row(state), trust[state], tile.Row(state - first));
            }

            result.SetColumns(first, tile);
        }

        return result;
    }

    /// <summary>One array of each group, side by side, so that there is a column for each unit.</summary>
    private static DenseMatrix Joined(Network network, Func<Units, double[]> part)
    {
        var rows = part(network.Groups[0]).Length / network.Groups[0].Count;
        var joined = new DenseMatrix(rows, network.Groups.Sum(group => group.Count));
        var column = 0;
        foreach (var group in network.Groups)
        {
            for (var row = 0; row < rows; row++)
            {
                part(group).AsSpan(row * group.Count, group.Count).CopyTo(joined.Row(row)[column..]);
            }

            column += group.Count;
        }

        return joined;
    }

    /// <summary>For each agent, the output weights times the units' weights on that agent's coordinate.</summary>
    private DenseMatrix ByAgent(DenseMatrix weights)
    {
        var products = new DenseMatrix(agentWeights.Rows * weights.Rows, weights.Columns);
        for (var row = 0; row < products.Rows; row++)
        {
            weights.Row(row % weights.Rows).CopyTo(products.Row(row));
            Kernels.multiply(products.Row(row), agentWeights.Row(row / weights.Rows));
        }

        return products;
    }

    private void ApplyAt(int state, Span<double> speeds, Span<double> terms, double trust, Span<double> result)
    {
        result.Clear();
        for (var agent = 0; agent < speeds.Length; agent++)
        {
            Kernels.addScaled(result, trust * speeds[agent], agentWeights.Row(agent));
        }

        Kernels.multiply(result, units.Gains.Row(state));
        Kernels.addScaled(result, trust, units.Drifts.Row(state));
        Kernels.addScaled(result, -trust * terms[0], units.Values.Row(state));
        for (var direction = 0; direction < units.Slopes.Length; direction++)
        {
            Kernels.addScaled(result, -trust * terms[1 + direction], units.Slopes[direction].Row(state));
        }
    }
}
