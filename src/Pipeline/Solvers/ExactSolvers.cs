using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Solvers;

/// <summary>A solver whose method, in the core, declares what it covers and refuses the rest.</summary>
internal abstract class BuiltInSolver<TSettings> : ISolver<TSettings>
{
    public IEnumerable<Feature> Covers => Enum.GetValues<Feature>();

    public virtual bool TakesLong(Market market) => false;

    public abstract SolverResult Solve(TSettings settings, SolverContext context);

    protected static SolverResult SolveBy(Method method, SolverContext context) =>
        context.Describe(
            context.Stage.Solve(HorizonModule.days(context.Horizon), context.Market, context.Tolerance, method)
        );
}

internal sealed class AutoSolver : BuiltInSolver<FieldNetworkSolver.Settings>
{
    public override bool TakesLong(Market market) => Coverage.Chosen(market) == Coverage.Field;

    public override SolverResult Solve(FieldNetworkSolver.Settings settings, SolverContext context) =>
        TakesLong(context.Market)
            ? new FieldNetworkSolver().Solve(settings, context)
            : SolveBy(MethodModule.automatic, context);
}

internal sealed class RiccatiSolver : BuiltInSolver<NoSettings>
{
    public override SolverResult Solve(NoSettings settings, SolverContext context) =>
        SolveBy(MethodModule.riccati, context);
}

internal sealed class GridSolver : BuiltInSolver<NoSettings>
{
    public override SolverResult Solve(NoSettings settings, SolverContext context) =>
        SolveBy(MethodModule.grid, context);
}
