using AssetPricing.Learning.Field;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning;

/// <summary>The methods that train networks, for <c>Market.solveBy</c>.</summary>
public static class NetworkMethods
{
    /// <summary>The field solver, for many agents, random factors and long horizons.</summary>
    /// <param name="settings">The size of the network and of its training.</param>
    /// <param name="control">Progress, cancellation and a checkpoint.</param>
    /// <param name="saveTo">A file for the trained network, which <see cref="SavedField"/> reads.</param>
    public static Method Field(
        FieldSettings? settings = null,
        TrainingControl? control = null,
        string? saveTo = null
    ) => Of("field", request =>
        {
            var chosen = settings ?? new FieldSettings();
            chosen = chosen with { Tolerance = request.Tolerance?.Value ?? chosen.Tolerance };
            var solved = FieldSolver.Solve(request.Market, chosen, control).OrThrow();
            if (saveTo is not null)
            {
                NetworkFile.Save(saveTo, solved.Trained);
            }

            return solved.Solution;
        });

    /// <summary>A network that the field solver saved. The market and the horizon must be the ones it solved.</summary>
    public static Method SavedField(string path) =>
        Of("field", request => FieldSolver.Load(path, request.Market).OrThrow().Solution);

    /// <summary>The paper's deep solver, for two agents and short horizons. It makes no error estimate.</summary>
    public static Method Deep(DeepSettings? settings = null, TrainingControl? control = null) => Of("deep", request =>
        {
            if (request.Tolerance is not null)
            {
                throw new ModelException(
                    ErrorKind.NotApplicable,
                    "The deep solver has no error estimate to hold to a tolerance.",
                    "Leave the tolerance out, or use the grid solver."
                );
            }

            var solved = DeepSolver.Solve(request.Market, settings, control).OrThrow();
            return SolutionModule.ofPaths(request.Market, request.Market.Values.Horizon, solved);
        });

    private static Method Of(string name, Func<Request, Solution> solve) =>
        new(name, FuncConvert.FromFunc((Request request) => ModelException.Catch(() => solve(request))));
}
