namespace AssetPricing.Learning.Algebra;

/// <summary>The lower triangle L of a positive definite matrix L·Lᵀ.</summary>
internal sealed class Cholesky(DenseMatrix lower)
{
    /// <summary>Factorises a matrix in place, and reads nothing above its diagonal.</summary>
    /// <returns>Null unless the matrix is finite and positive definite.</returns>
    public static Cholesky? Of(DenseMatrix matrix)
    {
        var factor = new Cholesky(matrix);
        for (var i = 0; i < matrix.Rows; i++)
        {
            var row = matrix.Row(i);
            var known = row[..i];
            factor.SolveLower(known);
            var square = row[i] - Kernels.dot(known, known);
            if (!double.IsFinite(square) || square <= 0)
            {
                return null;
            }

            row[i] = Math.Sqrt(square);
        }

        return factor;
    }

    /// <summary>Replaces b by the x with L·x = b. A shorter b takes only the first rows of L.</summary>
    public void SolveLower(Span<double> values)
    {
        for (var i = 0; i < values.Length; i++)
        {
            var row = lower.Row(i);
            values[i] = (values[i] - Kernels.dot(row[..i], values[..i])) / row[i];
        }
    }

    /// <summary>Replaces b by the x with Lᵀ·x = b.</summary>
    public void SolveUpper(Span<double> values)
    {
        for (var i = values.Length - 1; i >= 0; i--)
        {
            var row = lower.Row(i);
            values[i] /= row[i];
            Kernels.addScaled(values[..i], -values[i], row[..i]);
        }
    }
}
