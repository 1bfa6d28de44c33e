using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;
using Microsoft.Extensions.Options;

namespace GridCV.Client;

/// <summary>Adds GridCV to a program's services.</summary>
public static class SweepClientServices
{
    /// <summary>Adds one shared <see cref="SweepClient"/>, which connects when it is first used.</summary>
    /// <returns>The builder of its options, which can bind them to configuration.</returns>
    public static OptionsBuilder<SweepClientOptions> AddSweepClient(
        this IServiceCollection services, Action<SweepClientOptions>? configure = null)
    {
        ArgumentNullException.ThrowIfNull(services);
        services.TryAddSingleton(
            provider => new SweepClient(provider.GetRequiredService<IOptions<SweepClientOptions>>().Value));
        return services.AddOptions<SweepClientOptions>().Configure(options => configure?.Invoke(options));
    }
}
