using System.Globalization;
using System.Runtime.CompilerServices;
using Microsoft.FSharp.Core;

namespace AssetPricing.Learning.Tests;

/// <summary>Settings and assertions that the tests share.</summary>
internal static class Support
{
    /// <summary>A run short enough for the Torch engine.</summary>
    public static DeepSettings Small(DeepEngine engine, int iterations = 44) =>
        new()
        {
            Engine = engine,
            Steps = 4,
            Batch = 32,
            Hidden = [6],
            Iterations = iterations,
        };

    public static DeepSolution Solve(Market model, DeepSettings? settings = null) =>
        DeepSolver.Solve(model, settings).OrThrow();

    /// <summary>Trains without judging the loss.</summary>
    public static Solution DeepSolutionOf(Market model, DeepSettings settings) =>
        MarketModule.solveBy(NetworkMethods.Deep(settings), model.Values.Horizon, model).OrThrow();

    public static DeepSolution Train(Market model, DeepSettings settings, TrainingControl? control = null) =>
        DeepSolver.Train(model, settings, control ?? new TrainingControl());

    public static void Near(double expected, double actual, double relative) =>
        Assert.Equal(expected, actual, relative * Math.Abs(expected));

    public static void Near(double price, double volatility, DeepSolution solution, double relative)
    {
        Near(price, solution.Initial.PriceAdjustment, relative);
        Near(volatility, solution.Initial.VolatilityAdjustment, relative);
    }

    public static void Near(Snapshot expected, DeepSolution solution, double relative) =>
        Near(expected.PriceAdjustment, expected.VolatilityAdjustment, solution, relative);

    public static void Identical(DeepSolution expected, DeepSolution actual)
    {
        Assert.Equal(expected.History, actual.History);
        Assert.Equal(expected.Loss, actual.Loss);
        Assert.Equal(expected.Initial, actual.Initial);
    }

    public static void Fails(FSharpResult<DeepSolution, ModelError> result, ErrorKind kind, string cause, string remedy)
    {
        Assert.True(result.IsError);
        Assert.Equal(kind, result.ErrorValue.Kind);
        Assert.Contains(cause, result.ErrorValue.Message);
        Assert.Contains(remedy, result.ErrorValue.Remedy);
    }

    [ModuleInitializer]
    internal static void UseDecimalCommas()
    {
        var culture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        culture.NumberFormat.NumberDecimalSeparator = ",";
        culture.NumberFormat.NumberGroupSeparator = ".";
        CultureInfo.DefaultThreadCurrentCulture = CultureInfo.CurrentCulture = culture;
    }
}
