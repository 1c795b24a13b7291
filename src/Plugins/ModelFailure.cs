using Microsoft.FSharp.Core;

namespace AssetPricing.Plugins;

/// <summary>A computation that gave no result. Left uncaught, it becomes its stage's status and message.</summary>
public sealed class ModelFailure : Exception
{
    internal ModelFailure(ModelError error)
        : base(error.ToString()) => Kind = error.Kind;

    internal ErrorKind Kind { get; }

    /// <summary>The status of a stage that ends with this failure.</summary>
    public StageStatus Status =>
        Kind switch
        {
            ErrorKind.NotApplicable => StageStatus.NotApplicable,
            ErrorKind.NotConverged => StageStatus.NotConverged,
            _ => StageStatus.Failed,
        };
}

/// <summary>Takes the core's results into C#.</summary>
public static class ModelResults
{
    /// <summary>The value of a result.</summary>
    /// <exception cref="ModelFailure">The result is an error.</exception>
    public static T OrFail<T>(this FSharpResult<T, ModelError> result) =>
        result.IsOk ? result.ResultValue : throw new ModelFailure(result.ErrorValue);

    /// <summary>What a computation gives, or else the failure with which it ends.</summary>
    public static (T? Value, ModelFailure? Failure) Attempt<T>(Func<T> compute)
    {
        try
        {
            return (compute(), null);
        }
        catch (ModelFailure failure)
        {
            return (default, failure);
        }
    }
}
