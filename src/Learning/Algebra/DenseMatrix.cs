namespace AssetPricing.Learning.Algebra;

/// <summary>A matrix of doubles, stored row after row. Slices of its rows share its values.</summary>
internal sealed class DenseMatrix
{
    private readonly Memory<double> values;

    /// <summary>A matrix of zeros.</summary>
    public DenseMatrix(int rows, int columns)
        : this(rows, columns, new double[checked(rows * columns)]) { }

    /// <summary>A matrix over the given values, which are not copied.</summary>
    public DenseMatrix(int rows, int columns, Memory<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, rows * columns);
        Rows = rows;
        Columns = columns;
        this.values = values;
    }

    public int Rows { get; }

    public int Columns { get; }

    public Span<double> Values => values.Span;

    public Span<double> Row(int row) => Values.Slice(row * Columns, Columns);

    public DenseMatrix Slice(int firstRow, int rows) =>
        new(rows, Columns, values.Slice(firstRow * Columns, rows * Columns));

    public DenseMatrix Copy() => new(Rows, Columns, values.ToArray());

    /// <summary>Adds a multiple of a matrix of the same shape.</summary>
    public void Add(DenseMatrix other, double factor = 1) => Kernels.addScaled(Values, factor, other.Values);

    /// <summary>Takes the rows of another matrix as its own columns, from the given one on.</summary>
    public void SetColumns(int firstColumn, DenseMatrix source)
    {
        var given = source.Values;
        for (var row = 0; row < Rows; row++)
        {
            var target = Row(row).Slice(firstColumn, source.Rows);
            for (var column = 0; column < target.Length; column++)
            {
                target[column] = given[(column * source.Columns) + row];
            }
        }
    }

    /// <summary>target += left·rightᵀ: each row of the left times each row of the right.</summary>
    public static void AddProducts(DenseMatrix target, DenseMatrix left, DenseMatrix right) =>
        AddProducts(target, left, right, isLowerEnough: false);

    /// <summary>target += matrix·matrixᵀ on and below the diagonal. Entries above it mean nothing afterwards.</summary>
    public static void AddOwnProducts(DenseMatrix target, DenseMatrix matrix) =>
        AddProducts(target, matrix, matrix, isLowerEnough: true);

    /// <summary>The sum of matrices of one shape, taken in order.</summary>
    public static DenseMatrix Sum(IReadOnlyList<DenseMatrix> terms)
    {
        var total = terms[0].Copy();
        foreach (var term in terms.Skip(1))
        {
            total.Add(term);
        }

        return total;
    }

    private static void AddProducts(DenseMatrix target, DenseMatrix left, DenseMatrix right, bool isLowerEnough)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(right.Columns, left.Columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(target.Columns, right.Rows);
        for (var first = 0; first < right.Rows; first += Kernels.RightBlock)
        {
            Kernels.addBlock(isLowerEnough, left.Columns, left.Values, right.Values, first, target.Values);
        }
    }
}
