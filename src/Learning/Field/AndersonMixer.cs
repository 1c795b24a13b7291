using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Field;

/// <summary>Anderson's acceleration of a fixed-point iteration. It remembers every step.</summary>
internal sealed class AndersonMixer
{
    /// <summary>The share added to each move's squared length, as late moves are all but parallel.</summary>
    private const double Ridge = 1e-9;

    /// <summary>Keeps a move of zero from making the system singular.</summary>
    private const double LeastSquaredMove = 1e-300;

    private readonly List<DenseMatrix> ends = [];
    private readonly List<DenseMatrix> moves = [];

    /// <summary>Takes in the plain move from a point. Returns the mix of all moves' ends that moves least.</summary>
    public DenseMatrix Next(DenseMatrix point, DenseMatrix move)
    {
        ends.Add(DenseMatrix.Sum([point, move]));
        moves.Add(move);
        var factor = Cholesky.Of(ProductsOfMoves()) ?? throw FieldLoss.Diverged();
        var unscaled = Enumerable.Repeat(1.0, moves.Count).ToArray();
        factor.SolveLower(unscaled);
        factor.SolveUpper(unscaled);
        var total = unscaled.Sum();
        var mix = new DenseMatrix(point.Rows, point.Columns);
        foreach (var (end, share) in ends.Zip(unscaled))
        {
            mix.Add(end, share / total);
        }

        return mix;
    }

    private DenseMatrix ProductsOfMoves()
    {
        var products = new DenseMatrix(moves.Count, moves.Count);
        for (var i = 0; i < moves.Count; i++)
        {
            var row = products.Row(i);
            for (var j = 0; j <= i; j++)
            {
                row[j] = Kernels.dot(moves[i].Values, moves[j].Values);
            }

            row[i] += (Ridge * row[i]) + LeastSquaredMove;
        }

        return products;
    }
}
