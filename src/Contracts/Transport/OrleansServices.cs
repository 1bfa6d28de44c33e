using System.Reflection;
using Microsoft.Extensions.DependencyInjection;

namespace GridCV.Contracts.Transport;

/// <summary>
/// Finds the socket services that Orleans registers under internal keys, so that GridCV can replace them. This is not
/// a public contract of Orleans, which is why the packages accept only a narrow range of its versions.
/// </summary>
internal static class OrleansServices
{
    /// <exception cref="NotSupportedException">This version of Orleans registers the service otherwise.</exception>
    public static List<ServiceDescriptor> FindKeyedFactories<TService>(IServiceCollection services)
    {
        var found = services.Where(service => service.ServiceType == typeof(TService)).ToList();
        if (found.Count > 0
            && found.All(service => service is { IsKeyedService: true, KeyedImplementationFactory: { } }))
        {
            return found;
        }

        var version = typeof(IGrainFactory).Assembly.GetCustomAttribute<AssemblyFileVersionAttribute>()?.Version;
        throw new NotSupportedException(
            $"GridCV cannot use Orleans {version}, which does not register "
            + $"{typeof(TService).Name} as expected. Use the version of Orleans that GridCV's packages depend on.");
    }
}
