using System.Collections;
using AssetPricing;

namespace AssetPricing.Pipeline.Stages.Simulations;

/// <summary>
/// The days of some paths as a table's rows. Each is made when it is read, so a long path is held once.
/// </summary>
internal sealed class PathRows(IReadOnlyList<LongRunPath> paths) : IReadOnlyList<double[]>
{
    private readonly int days = paths.Count > 0 ? paths[0].State.Length : 0;

    public int Count => paths.Count * days;

    public double[] this[int index]
    {
        get
        {
            var (number, day) = Math.DivRem(index, days);
            var path = paths[number];
            return
            [
                number,
                day,
                path.Brownian[day],
                path.State[day],
                path.Return[day],
                path.FirstPosition[day],
                path.SecondPosition[day],
                path.Volume[day],
            ];
        }
    }

    public IEnumerator<double[]> GetEnumerator() =>
        Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
