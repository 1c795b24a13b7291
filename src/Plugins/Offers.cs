using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace AssetPricing.Plugins;

/// <summary>
/// Offers things to experiments under a name. Each is made once, by dependency injection, and is called from several
/// threads. Its settings are a class whose public properties are the experiment's keys. They are checked by their
/// <c>required</c> modifiers, their data annotations and
/// <see cref="System.ComponentModel.DataAnnotations.IValidatableObject"/>.
/// </summary>
public static class Offers
{
    /// <summary>Offers a cost, as its <c>type</c>. The keys <c>name</c> and <c>scale</c> belong to the host.</summary>
    public static IServiceCollection AddCost<TCost, TSettings>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TCost : class, ICost<TSettings>
        where TSettings : class =>
        Add<TCost, TSettings>(services, OfferKind.Cost, name, description, (cost, settings, _) =>
            cost.Create(settings)
        );

    /// <summary>Offers a dividend, as its <c>type</c>.</summary>
    public static IServiceCollection AddDividend<TDividend, TSettings>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TDividend : class, IDividend<TSettings>
        where TSettings : class =>
        Add<TDividend, TSettings>(services, OfferKind.Dividend, name, description, (dividend, settings, horizon) =>
            dividend.Create(settings, (double)horizon)
        );

    /// <summary>Offers a <c>solver</c> to the finite-horizon stage. Its settings stand beside the stage's.</summary>
    public static IServiceCollection AddSolver<TSolver, TSettings>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TSolver : class, ISolver<TSettings>
        where TSettings : class =>
        Add<TSolver, TSettings>(services, OfferKind.Solver, name, description, (solver, settings, context) =>
            SolveIfCovered(solver, name, settings, (SolverContext)context)
        );

    /// <summary>Offers a data source, as the <c>type</c> of <c>market.source</c>.</summary>
    public static IServiceCollection AddDataSource<TSource, TSettings>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TSource : class, IDataSource<TSettings>
        where TSettings : class =>
        Add<TSource, TSettings>(services, OfferKind.DataSource, name, description, (source, settings, token) =>
            source.Read(settings, (CancellationToken)token)
        );

    /// <summary>Offers a stage, as its <c>type</c>. The keys <c>name</c> and <c>costs</c> belong to the host.</summary>
    public static IServiceCollection AddStage<TStage, TSettings>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TStage : class, IStage<TSettings>
        where TSettings : class =>
        Add<TStage, TSettings>(services, OfferKind.Stage, name, description, (stage, settings, context) =>
            stage.Run(settings, (StageContext)context)
        );

    /// <summary>The same for a stage with a typed result, which it shows as findings, tables and figures.</summary>
    public static IServiceCollection AddStage<TStage, TSettings, TResult>(
        this IServiceCollection services,
        string name,
        string description
    )
        where TStage : class, IStage<TSettings, TResult>
        where TSettings : class
        where TResult : class =>
        Add<TStage, TSettings>(
            services,
            OfferKind.Stage,
            name,
            description,
            (stage, settings, context) =>
                new TypedStage<TSettings, TResult>(stage).Run(settings, (StageContext)context),
            provider => new TypedStage<TSettings, TResult>(provider.GetRequiredService<TStage>())
        );

    private static SolverResult SolveIfCovered<TSettings>(
        ISolver<TSettings> solver,
        string name,
        TSettings settings,
        SolverContext context
    ) =>
        new Coverage($"solver '{name}'", solver.Covers).Check(context.Market) is { IsError: true } refusal
            ? new SolverResult { Status = StageStatus.NotApplicable, Message = refusal.ErrorValue.ToString() }
            : solver.Solve(settings, context);

    private static IServiceCollection Add<T, TSettings>(
        IServiceCollection services,
        OfferKind kind,
        string name,
        string description,
        Func<T, TSettings, object, object> call,
        Func<IServiceProvider, ITypedStage>? typedStage = null
    )
        where T : class
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        object Call(IServiceProvider provider, object settings, object context) =>
            call(provider.GetRequiredService<T>(), (TSettings)settings, context);

        services.TryAddSingleton<T>();
        return services.AddSingleton(
            new Offer(kind, name, description, typeof(T), typeof(TSettings), Call, typedStage)
        );
    }
}

/// <summary>The settings of something that has none.</summary>
public sealed class NoSettings;

internal enum OfferKind
{
    Cost,
    Dividend,
    Solver,
    DataSource,
    Stage,
}

/// <summary>One registration, with its types erased. Only a stage with a typed result has a TypedStage.</summary>
internal sealed record Offer(
    OfferKind Kind,
    string Name,
    string Description,
    Type Implementation,
    Type Settings,
    Func<IServiceProvider, object, object, object> Call,
    Func<IServiceProvider, ITypedStage>? TypedStage
);
