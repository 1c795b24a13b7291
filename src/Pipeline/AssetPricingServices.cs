using AssetPricing.Pipeline.Catalogs;
using AssetPricing.Pipeline.Runs;
using AssetPricing.Pipeline.Sweeps;
using AssetPricing.Plugins;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace AssetPricing.Pipeline;

/// <summary>Adds the pipeline to a host.</summary>
public static class AssetPricingServices
{
    /// <summary>
    /// Registers an <see cref="ExperimentRunner"/>, a <see cref="SweepRunner"/>, and the built-in costs, solvers and
    /// stages. Add your own with the methods of <see cref="Offers"/>.
    /// </summary>
    public static IServiceCollection AddAssetPricing(
        this IServiceCollection services,
        Action<AssetPricingOptions>? configure = null
    )
    {
        services.AddOptions<AssetPricingOptions>().Configure(options => configure?.Invoke(options));
        if (services.Any(service => service.ServiceType == typeof(Catalog)))
        {
            return services;
        }

        new BuiltIns().Configure(services);
        services
            .AddOptions<AssetPricingOptions>()
            .Validate(options => options.Threads is null or >= 1, "Threads must be at least 1.");
        services.AddLogging(logging => logging.AddFilter<RunLog>(category: null, LogLevel.Debug));
        services
            .AddSingleton<RunLog>()
            .AddSingleton<ILoggerProvider>(provider => provider.GetRequiredService<RunLog>());
        services.AddSingleton<Catalog>().AddSingleton<RunStore>();
        services
            .AddSingleton<SweepFolders>()
            .AddSingleton<SweepSummary>()
            .AddSingleton<SweepWorker>()
            .AddSingleton<SlurmRunner>();

        // The runners' constructors are internal, so the container cannot call them by itself.
        services.AddSingleton(provider => new ExperimentRunner(provider));
        return services.AddSingleton(provider => new SweepRunner(provider));
    }

    /// <summary>Adds the pipeline, and what a compiled plug-in offers. A plug-in is trusted code.</summary>
    /// <exception cref="InputError">It did not load. Then nothing of it is registered.</exception>
    public static IServiceCollection AddAssetPricingPlugin(this IServiceCollection services, string file)
    {
        PluginLoading.Load(services.AddAssetPricing(), file);
        return services;
    }
}
