using GridCV.Contracts.Transport;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace GridCV.Silo.Certificates;

internal static class SiloTls
{
    /// <summary>Mutual TLS on both ports. The silos' own port refuses a client's certificate.</summary>
    public static void UseTlsFolder(this ISiloBuilder silo, TlsFolder tls)
    {
        var withSilos = new TlsOptions();
        var withClients = new TlsOptions();
        tls.Configure(withSilos, PeerKind.Silo);
        tls.Configure(withClients, PeerKind.Client);
        silo.Services.AddSingleton(tls).AddSingleton<ReadOnlyGateway>();
        silo.Configure<SiloConnectionOptions>(options =>
        {
            options.ConfigureSiloOutboundConnection(connection => connection.UseClientTls(withSilos));
            options.ConfigureSiloInboundConnection(connection => connection.UseServerTls(withSilos));
            options.ConfigureGatewayInboundConnection(connection =>
            {
                var gateway = connection.ApplicationServices.GetRequiredService<ReadOnlyGateway>();
                connection.UseServerTls(withClients);
                connection.Use(next => context => gateway.RunAsync(context, next));
            });
        });
    }
}
