using AssetPricing.Learning.Algebra;

namespace AssetPricing.Learning.Tests;

public sealed class AlgebraTests
{
    /// <summary>Shapes below, at and beyond a tile and a block.</summary>
    public static IEnumerable<object[]> Shapes =>
        from shape in new (int Left, int Right, int Length)[] { (1, 1, 8), (3, 4, 16), (5, 50, 24), (101, 7, 512) }
        select new object[] { shape.Left, shape.Right, shape.Length };

    [Theory, MemberData(nameof(Shapes))]
    public void Products_are_added_as_plain_loops_add_them(int leftRows, int rightRows, int length)
    {
        var left = Random(leftRows, length);
        var right = Random(rightRows, length);
        var before = Random(leftRows, rightRows);
        var products = before.Copy();
        var own = new DenseMatrix(leftRows, leftRows);

        DenseMatrix.AddProducts(products, left, right);
        DenseMatrix.AddOwnProducts(own, left);

        for (var i = 0; i < leftRows; i++)
        {
            for (var j = 0; j < rightRows; j++)
            {
                Assert.Equal(before.Row(i)[j] + Dot(left.Row(i), right.Row(j)), products.Row(i)[j], 1e-12);
            }

            for (var j = 0; j <= i; j++)
            {
                Assert.Equal(Dot(left.Row(i), left.Row(j)), own.Row(i)[j], 1e-12);
            }
        }
    }

    [Fact]
    public void Vectors_of_any_length_are_taken_to_their_end()
    {
        for (var length = 0; length <= 35; length++)
        {
            var pair = Random(2, length);
            var a = pair.Row(0).ToArray();
            var b = pair.Row(1).ToArray();
            Assert.Equal(Dot(a, b), Kernels.dot(a, b), 1e-14);

            Kernels.addScaled(pair.Row(0), 3, b);
            Kernels.multiply(pair.Row(0), b);
            Assert.Equal(a.Zip(b, (x, y) => (x + (3 * y)) * y), pair.Row(0).ToArray());
        }
    }

    [Fact]
    public void The_factor_solves_its_equations()
    {
        const int Size = 37;
        var source = Random(Size, 64);
        var matrix = new DenseMatrix(Size, Size);
        DenseMatrix.AddProducts(matrix, source, source);
        var expected = Random(1, Size).Values.ToArray();
        var values = Enumerable.Range(0, Size).Select(row => Dot(matrix.Row(row), expected)).ToArray();

        var factor = Cholesky.Of(matrix)!;
        factor.SolveLower(values);
        factor.SolveUpper(values);

        Assert.Equal(expected, values, (one, other) => Math.Abs(one - other) < 1e-12);
    }

    [Theory, InlineData(1), InlineData(2), InlineData(double.NaN), InlineData(double.PositiveInfinity)]
    public void A_matrix_that_is_not_definite_or_not_finite_has_no_factor(double offDiagonal) =>
        Assert.Null(Cholesky.Of(new DenseMatrix(2, 2, new[] { 1, offDiagonal, offDiagonal, 1 })));

    private static DenseMatrix Random(int rows, int columns)
    {
        var random = new Random((1000 * rows) + columns);
        return new(rows, columns, Enumerable.Range(0, rows * columns).Select(_ => random.NextDouble() - 0.5).ToArray());
    }

    private static double Dot(Span<double> a, Span<double> b) => a.ToArray().Zip(b.ToArray(), (x, y) => x * y).Sum();
}
