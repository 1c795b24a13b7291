using System.ComponentModel;
using System.ComponentModel.DataAnnotations;

namespace AssetPricing.Host;

internal enum VolatilityMode
{
    Endogenous,
    Exogenous,
}

internal sealed class FiniteHorizonSettings : INestedSettings
{
    [Horizon, Description("Trading days until the dividend is paid.")]
    public required double Horizon { get; init; }

    [Description("Whether the volatility is part of the equilibrium, or given.")]
    public VolatilityMode Volatility { get; init; }

    [Description("The method. Its own settings stand beside these.")]
    public string Solver { get; init; } = "auto";

    [Tolerance, Description("The relative error to reach in both adjustments. By default 1e-4 on the grid.")]
    public double? Tolerance { get; init; }

    [OneOf(OfferKind.Dividend), Description("What the asset pays at the horizon. By default it is linear in W, with the economy's price and volatility.")]
    public JsonObject? Dividend { get; init; }

    [Range(0, 1000), Description("The number of sample paths to write.")]
    public int Paths { get; init; } = 3;

    internal Bound Method { get; private set; } = null!;

    internal Bound? Payoff { get; private set; }

    /// <summary>Any solver's keys are allowed, so that a sweep can vary the solver alone.</summary>
    public IEnumerable<string> MoreKeys(Catalog catalog) => catalog.All(OfferKind.Solver).SelectMany(solver => Key.Of(solver.Settings)).Select(key => key.Name);

    public void Complete(Binder binder, JsonObject given, string path)
    {
        string[] present = [.. given.Select(field => field.Key)];
        Method = binder.Bind(binder.Find(OfferKind.Solver, Solver, $"{path}.solver"), given, path, present);
        Payoff = Dividend is null ? null : binder.Choose(OfferKind.Dividend, Dividend, $"{path}.dividend", "polynomial");
    }
}
