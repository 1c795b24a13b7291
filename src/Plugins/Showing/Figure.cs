namespace AssetPricing.Plugins.Showing;

/// <summary>A series of a figure.</summary>
public sealed class Curve
{
    /// <summary>More points than this cannot be told apart on a page.</summary>
    private const int MostPoints = 800;

    /// <summary>Takes the finite points, evenly thinned if there are too many to see.</summary>
    /// <param name="name">Its entry in the legend.</param>
    /// <param name="style">Curves with the same number share a colour, a dash pattern and a marker.</param>
    /// <param name="points">In the quantities' own units, so a percentage is a fraction here.</param>
    public Curve(string name, int style, IEnumerable<(double X, double Y)> points)
    {
        ArgumentNullException.ThrowIfNull(name);
        ArgumentOutOfRangeException.ThrowIfNegative(style);
        var finite = points.Where(point => double.IsFinite(point.X + point.Y)).ToList();
        var stride = (finite.Count + MostPoints - 1) / MostPoints;
        Name = name;
        Style = style;
        Points = [.. finite.Where((_, index) => index % stride == 0)];
    }

    /// <summary>Its entry in the legend.</summary>
    public string Name { get; }

    /// <summary>Which colour, dash pattern and marker it has.</summary>
    public int Style { get; }

    /// <summary>What is drawn.</summary>
    public IReadOnlyList<(double X, double Y)> Points { get; }

    /// <summary>Whether it is drawn as markers alone, without a line.</summary>
    public bool AsMarkers { get; init; }

    /// <summary>Whether its markers are large and filled, as for a peak.</summary>
    public bool IsEmphasised { get; init; }

    /// <summary>Whether its name is written beside its last point, where there is room.</summary>
    public bool IsNamed { get; init; }

    /// <summary>False for a curve that the caption explains.</summary>
    public bool InLegend { get; init; } = true;
}

/// <summary>A labelled vertical line in a figure.</summary>
/// <param name="Label">A word or two, written along the line.</param>
/// <param name="X">In the quantity's own unit. A mark beyond all the curves is not seen.</param>
public sealed record Mark(string Label, double X);

/// <summary>A figure of the report. One whose curves have no points is left out.</summary>
/// <param name="Name">The name of its files, under figures/.</param>
/// <param name="Title">What it shows.</param>
/// <param name="Caption">How to read it.</param>
/// <param name="X">The horizontal axis.</param>
/// <param name="Y">The vertical axis.</param>
/// <param name="Curves">What is drawn.</param>
public sealed record Figure(
    string Name,
    string Title,
    string Caption,
    Quantity X,
    Quantity Y,
    IReadOnlyList<Curve> Curves
)
{
    /// <summary>Whether the vertical axis is logarithmic.</summary>
    public bool IsLogarithmic { get; init; }

    /// <summary>Places on the horizontal axis to point out.</summary>
    public IReadOnlyList<Mark> Marks { get; init; } = [];

    /// <summary>If the vertical axis has names in place of numbers: those of the heights 0, 1 and so on.</summary>
    internal IReadOnlyList<string>? Names { get; init; }

    internal Figure In(string? currency) => this with { X = X.In(currency), Y = Y.In(currency) };
}
