using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Field;

/// <summary>One batch's share of a round's problem: fresh units in the equations, linearised about a network.</summary>
internal sealed class BatchFit
{
    /// <summary>A state's weight halves where the earlier network's residuals are two scaled units.</summary>
    private const double ResidualDistrust = 0.25;

    /// <summary>It also halves where trading pulls marginal costs back about 18 times in a unit of time.</summary>
    private const double StiffnessDistrust = 0.003;

    private readonly FieldSystem system;
    private readonly Collocation batch;
    private readonly Design design;

    /// <summary>Each state's weight. Where the earlier network is far off, its linearisation is no guide.</summary>
    private readonly double[] trust;

    public BatchFit(FieldSystem system, Network earlier, Network fresh, Collocation batch)
    {
        this.system = system;
        this.batch = batch;
        var jets = Design.JetsOf(system, earlier, batch);
        Earlier = batch.Residuals(jets);
        var misses = ByState(Earlier.Values);
        var speeds = ByState(Earlier.Speeds);
        var agentTerms = ByState(Earlier.CostTerms);
        var priceTerms = ByState(Earlier.PriceTerms);
        trust = [.. Enumerable.Range(0, States).Select(state => Trust(misses.Row(state), agentTerms.Row(state)[0]))];
        design = new Design(system, fresh, batch);
        AgentOperator = design.Apply(speeds, agentTerms, trust);
        PriceOperator = design.Apply(speeds, priceTerms, trust);

        var wanted = new DenseMatrix(States, Unknowns);
        var blocks = jets.Length / (States * Unknowns);
        var byBlock = new DenseMatrix(States * blocks, Unknowns, jets);
        for (var state = 0; state < States; state++)
        {
            var own = byBlock.Slice(state * blocks, blocks);
            for (var unknown = 0; unknown < Unknowns; unknown++)
            {
                var terms = unknown < AgentUnknowns ? agentTerms : priceTerms;
                var onEarlier = Design.Apply(own, unknown, speeds.Row(state), terms.Row(state));
                wanted.Row(state)[unknown] = onEarlier - misses.Row(state)[unknown];
            }
        }

        Target = Project(wanted);
    }

    /// <summary>The earlier network's residuals.</summary>
    public Residuals Earlier { get; }

    /// <summary>The weighted equation that all agents share, applied to each unit.</summary>
    public DenseMatrix AgentOperator { get; }

    /// <summary>The same for the price's equation.</summary>
    public DenseMatrix PriceOperator { get; }

    /// <summary>The right side of the normal equations, with a row for each unknown.</summary>
    public DenseMatrix Target { get; }

    private int States => batch.States.Length;

    private int Unknowns => system.Units.Length;

    private int AgentUnknowns => system.Agents - 1;

    /// <summary>The true residuals at some output weights, projected on the units.</summary>
    public DenseMatrix ProjectResiduals(DenseMatrix weights) =>
        Project(ByState(batch.Residuals(design.Jets(weights)).Values));

    private static double Trust(ReadOnlySpan<double> residuals, double stiffness)
    {
        var meanSquare = Kernels.dot(residuals, residuals) / residuals.Length;
        return 1 / (1 + (ResidualDistrust * meanSquare) + (StiffnessDistrust * stiffness * stiffness));
    }

    private DenseMatrix ByState(double[] values) => new(States, values.Length / States, values);

    /// <summary>Weighs each state's value of each unknown, and sums them against each unit's equation.</summary>
    private DenseMatrix Project(DenseMatrix byState)
    {
        var weighted = new DenseMatrix(Unknowns, States);
        weighted.SetColumns(0, byState);
        for (var unknown = 0; unknown < Unknowns; unknown++)
        {
            Kernels.multiply(weighted.Row(unknown), trust);
        }

        var projected = new DenseMatrix(Unknowns, AgentOperator.Rows);
        void Add(int first, int count, DenseMatrix equation) =>
            DenseMatrix.AddProducts(projected.Slice(first, count), weighted.Slice(first, count), equation);

        Add(0, AgentUnknowns, AgentOperator);
        Add(AgentUnknowns, Unknowns - AgentUnknowns, PriceOperator);
        return projected;
    }
}
