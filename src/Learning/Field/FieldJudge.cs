namespace AssetPricing.Learning.Field;

/// <summary>The mean of a solve's networks, and the larger relative error and scatter of its two adjustments.</summary>
internal sealed record Judgement(TrainedField Field, double RelativeError, double Scatter);

/// <summary>
/// Judges the mean network on states from true paths that no round has seen. Jets add up, so each network is read
/// once, however often the growing mean is judged.
/// </summary>
internal sealed class FieldJudge(FieldSystem system, FieldPlan plan, ulong key)
{
    /// <summary>Their 4,096 states give the loss to a few percent, and only its root enters the estimate.</summary>
    private const int CheckBatches = 8;

    /// <summary>The start of the market by each network that has been read.</summary>
    private readonly List<Snapshot> initials = [];

    private Collocation[]? checks;

    /// <summary>For each batch, the sum of those networks' jets.</summary>
    private double[][]? jetSums;

    public static Snapshot Initial(FieldSystem system, Network network) =>
        NetworkSolution.create(system, network, priceError: 0, volatilityError: 0).Initial;

    public Judgement Judge(FieldProgress state)
    {
        var loss = LossOfMean(state.Networks);
        var mean = NetworkModule.mean([.. state.Networks.Skip(1)]);
        var initial = Initial(system, mean);
        var halfSize = Initial(system, state.Networks[0]);

        FieldError.Estimate Estimate(Func<Snapshot, double> read, double size) =>
            FieldError.estimate([.. initials.Select(read)], read(initial), read(halfSize), loss, plan.Memory, size);

        var typical = FieldError.typical(system);
        var price = Estimate(at => at.PriceAdjustment, typical.Price);
        var volatility = Estimate(at => at.VolatilityAdjustment, typical.Volatility);
        if (!double.IsFinite(loss + price.Absolute + volatility.Absolute + initial.Return))
        {
            throw FieldLoss.Diverged();
        }

        var field = new TrainedField(system, mean, (price.Absolute, volatility.Absolute), loss, state.History);
        return new Judgement(
            field,
            Math.Max(price.Relative, volatility.Relative),
            Math.Max(price.Scatter, volatility.Scatter)
        );
    }

    private static double[] Add(double[] sums, double[] more)
    {
        Kernels.addScaled(sums, 1, more);
        return sums;
    }

    private double LossOfMean(List<Network> networks)
    {
        checks ??= Batches.Draw(system, networks[0], key, CheckBatches, widened: false);
        foreach (var network in networks.Skip(1 + initials.Count))
        {
            var jets = Batches.Map(checks, batch => Design.JetsOf(system, network, batch));
            jetSums = jetSums is null ? jets : [.. jetSums.Zip(jets, Add)];
            initials.Add(Initial(system, network));
        }

        Residuals OfMean(int batch) =>
            checks[batch].Residuals(Array.ConvertAll(jetSums![batch], sum => sum / initials.Count));

        return FieldLoss.Of(system, Batches.Map([.. Enumerable.Range(0, checks.Length)], OfMean));
    }
}
