using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Field;

/// <summary>
/// The factorised normal equations of a least-squares problem, with a ridge. Its vectors have an entry for each unit,
/// and are changed in place.
/// </summary>
internal sealed class NormalEquations
{
    /// <summary>The batches are summed in this many groups, whatever the thread count. Each holds one matrix.</summary>
    private const int Groups = 4;

    /// <summary>The share of the mean diagonal that gives a ridge to a unit that is zero at every state.</summary>
    private const double LeastDiagonal = 1e-6;

    private readonly Cholesky factor;
    private readonly double[] ridge;

    /// <param name="operators">Each batch's matrix, with a row for each unit and a column for each state.</param>
    /// <param name="ridgeShare">The share by which the diagonal is raised.</param>
    public NormalEquations(DenseMatrix[] operators, double ridgeShare)
    {
        var groups = operators.Chunk((operators.Length + Groups - 1) / Groups).ToArray();
        var normal = DenseMatrix.Sum(Batches.Map(groups, SumOfSquares));
        var diagonal = Enumerable.Range(0, normal.Rows).Select(unit => normal.Row(unit)[unit]).ToArray();
        var floor = LeastDiagonal * diagonal.Average();
        ridge = Array.ConvertAll(diagonal, entry => ridgeShare * (entry + floor));
        for (var unit = 0; unit < ridge.Length; unit++)
        {
            normal.Row(unit)[unit] += ridge[unit];
        }

        factor = Cholesky.Of(normal) ?? throw FieldLoss.Diverged();
    }

    /// <summary>Into coordinates where the problem is the identity, and lengths are those of residuals.</summary>
    public void Whiten(Span<double> projected) => factor.SolveLower(projected);

    /// <summary>From a point in those coordinates to its output weights.</summary>
    public void ToWeights(Span<double> point) => factor.SolveUpper(point);

    /// <summary>From output weights to what the ridge adds to the projected residuals.</summary>
    public void ToPenalty(Span<double> weights) => Kernels.multiply(weights, ridge);

    private static DenseMatrix SumOfSquares(DenseMatrix[] matrices)
    {
        var sum = new DenseMatrix(matrices[0].Rows, matrices[0].Rows);
        foreach (var matrix in matrices)
        {
            DenseMatrix.AddOwnProducts(sum, matrix);
        }

        return sum;
    }
}
