using AssetPricing.Plugins;

namespace AssetPricing.Pipeline.Solvers;

internal sealed class AutoSolver : ISolver<FieldNetworkSolver.Settings>, ITrainingSolver
{
    public bool CoversFadingNeeds => true;

    public bool Trains(Model model) => !FiniteHorizon.applies(model);

    public SolverResult Solve(FieldNetworkSolver.Settings settings, SolverContext context)
    {
        if (Trains(context.Model))
        {
            return new FieldNetworkSolver().Solve(settings, context);
        }

        var solved = context.Stage.Case.Equilibria.Best(context.Model, context.Tolerance, context.Stage.Cancellation);
        return Solutions.Describe(context, solved.OrFail());
    }
}

internal sealed class RiccatiSolver : ISolver<NoSettings>
{
    public bool CoversFadingNeeds => true;

    public SolverResult Solve(NoSettings settings, SolverContext context) =>
        Solutions.Describe(context, Riccati.solve(context.Model).OrFail());
}

internal sealed class GridSolver : ISolver<NoSettings>
{
    public bool CoversFadingNeeds => true;

    public SolverResult Solve(NoSettings settings, SolverContext context)
    {
        var solved = context.Stage.Case.Equilibria.OnGrid(context.Model, context.Tolerance, context.Stage.Cancellation);
        return Solutions.Describe(context, solved.OrFail());
    }
}
