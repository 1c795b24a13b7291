using System.Numerics;

namespace AssetPricing.Learning;

/// <summary>
/// A batch of Brownian paths with the market's coefficients along them, one row a step, in scaled units.
/// Both engines train on the same batches.
/// </summary>
internal sealed class PathBatch
{
    private readonly ScaledSystem system;
    private readonly float[] normals;

    public PathBatch(ScaledSystem system, int count)
    {
        this.system = system;
        Count = count;
        Width = Padded(count);
        normals = new float[Padded(system.Steps * ((count + 1) / 2))];
        var size = system.Steps * Width;
        (Shocks, Brownian, Volatility, Hedge, Total) = (new float[size], new float[size], new float[size], new float[size], new float[size]);
        HigherShocks = [.. Enumerable.Range(1, system.Terms - 1).Select(_ => new float[size])];
    }

    public int Count { get; }

    /// <summary>The length of a row: the count, padded to whole blocks of SIMD lanes.</summary>
    public int Width { get; }

    public float[] Shocks { get; }

    /// <summary>ΔW² − Δt and ΔW³ − 3ΔtΔW, if the system has these terms. They have mean zero.</summary>
    public float[][] HigherShocks { get; }

    /// <summary>W at the start of each step.</summary>
    public float[] Brownian { get; }

    public float[] Volatility { get; }

    public float[] Hedge { get; }

    public float[] Total { get; }

    public static int Padded(int count) => (count + 63) / 64 * 64;

    /// <summary>Draws antithetic pairs of paths, which centres the batch statistics.</summary>
    public void Draw(ulong key)
    {
        var lanes = Vector<float>.Count;
        var half = normals.Length / 2;
        for (var i = 0; i < half; i++)
        {
            var bits = Noise.derive(key, i);
            normals[i] = (int)(bits >> 41) + 0.5f;
            normals[half + i] = (int)(bits & 0x7FFFFF);
        }

        const float Unit = 1f / (1 << 23);
        for (var i = 0; i < half; i += lanes)
        {
            var radius = Vector.SquareRoot(Vector.Log(new Vector<float>(normals, i) * Unit) * (-2f / system.Steps));
            var (sin, cos) = Vector.SinCos(new Vector<float>(normals, half + i) * (2 * MathF.PI * Unit));
            (radius * sin).CopyTo(normals, i);
            (radius * cos).CopyTo(normals, half + i);
        }

        var drawn = (Count + 1) / 2;
        for (var k = 0; k < system.Steps; k++)
        {
            var row = Shocks.AsSpan(k * Width, Count);
            normals.AsSpan(k * drawn, drawn).CopyTo(row);
            for (var i = drawn; i < row.Length; i++)
            {
                row[i] = -row[i - drawn];
            }
        }

        FollowShocks();
    }

    /// <summary>Takes the given paths, at most <see cref="Count"/> of them.</summary>
    public void Load(IReadOnlyList<BrownianPath> paths)
    {
        Array.Clear(Shocks);
        for (var i = 0; i < paths.Count; i++)
        {
            var before = 0.0;
            for (var k = 0; k < system.Steps; k++)
            {
                var after = paths[i].At(system.Pair.Horizon * (k + 1) / system.Steps) / system.RootHorizon;
                Shocks[(k * Width) + i] = (float)(after - before);
                before = after;
            }
        }

        FollowShocks();
    }

    private void FollowShocks()
    {
        var lanes = Vector<float>.Count;
        for (var i = Width; i < Brownian.Length; i += lanes)
        {
            (new Vector<float>(Brownian, i - Width) + new Vector<float>(Shocks, i - Width)).CopyTo(Brownian, i);
        }

        if (HigherShocks is [var second, var third])
        {
            var step = new Vector<float>(1f / system.Steps);
            for (var i = 0; i < Shocks.Length; i += lanes)
            {
                var shock = new Vector<float>(Shocks, i);
                ((shock * shock) - step).CopyTo(second, i);
                (((shock * shock) - (step * 3)) * shock).CopyTo(third, i);
            }
        }

        for (var k = 0; k < system.Steps; k++)
        {
            if (!system.Pair.IsAffine)
            {
                for (var i = k * Width; i < (k + 1) * Width; i++)
                {
                    (Volatility[i], Hedge[i], Total[i]) = system.Market(k, Brownian[i]);
                }

                continue;
            }

            var (zero, one) = (system.Market(k, 0), system.Market(k, 1));
            for (var i = k * Width; i < (k + 1) * Width; i += lanes)
            {
                var w = new Vector<float>(Brownian, i);
                (new Vector<float>(zero.Volatility) + (w * (one.Volatility - zero.Volatility))).CopyTo(Volatility, i);
                (new Vector<float>(zero.Hedge) + (w * (one.Hedge - zero.Hedge))).CopyTo(Hedge, i);
                (new Vector<float>(zero.Total) + (w * (one.Total - zero.Total))).CopyTo(Total, i);
            }
        }
    }
}
