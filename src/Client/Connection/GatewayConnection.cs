using System.Net;
using GridCV.Contracts;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Serialization;

namespace GridCV.Client.Connection;

/// <summary>An Orleans client that lasts as long as its one TCP connection.</summary>
internal sealed class GatewayConnection : IAsyncDisposable
{
    private static readonly TimeSpan HandshakeTimeout = TimeSpan.FromSeconds(8);

    private readonly TaskCompletionSource _lost = new(TaskCreationOptions.RunContinuationsAsynchronously);
    private readonly ServiceProvider _services;

    private GatewayConnection(GatewayConnectionFactory factory, TlsFolder? tls)
    {
        var collection = new ServiceCollection().AddLogging();
        collection.AddSerializer(serializer => serializer.AddAssembly(typeof(Wire).Assembly));
        collection.AddOrleansClient(client =>
        {
            client.UseStaticClustering(new IPEndPoint(IPAddress.Loopback, Wire.NominalGatewayPort));
            client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
            client.AddClusterConnectionLostHandler((_, _) => _lost.TrySetResult());
            client.Configure<ConnectionOptions>(options => options.OpenConnectionTimeout = HandshakeTimeout);
            if (tls is not null)
            {
                client.UseTls(options => tls.Configure(options, PeerKind.Silo));
                if (TlsCredentials.IsReadOnly(tls.Current.Certificate))
                {
                    client.AddOutgoingGrainCallFilter<ReadOnlyCallFilter>();
                }
            }
        });
        Wire.Configure(collection);
        var sockets = OrleansServices.FindKeyedFactories<IConnectionFactory>(collection)[^1];
        collection.AddKeyedSingleton(
            sockets.ServiceKey,
            (provider, key) => factory.Wrap((IConnectionFactory)sockets.KeyedImplementationFactory!(provider, key)));
        _services = collection.BuildServiceProvider();
    }

    private IClusterClient Client => _services.GetRequiredService<IClusterClient>();

    public static async Task<GatewayConnection> OpenAsync(DnsEndPoint gateway, TlsFolder? tls)
    {
        if (tls is not null)
        {
            Renew(tls);
        }

        var factory = new GatewayConnectionFactory(gateway);
        var connection = new GatewayConnection(factory, tls);
        try
        {
            var client = (IHostedService)connection.Client;
            using var timeout = new CancellationTokenSource(HandshakeTimeout);
            await connection.UnlessLostAsync(client.StartAsync(timeout.Token), timeout.Token);
            return connection;
        }
        catch (Exception fault)
        {
            connection.DisposeAsync().AsTask().Ignore();
            throw new GatewayException(Explain(factory.Failure, usesTls: tls is not null), fault);
        }
    }

    public async Task<T> CallAsync<T>(Func<IGrainFactory, Task<T>> call, CancellationToken cancellationToken)
    {
        await UnlessLostAsync(Task.CompletedTask, cancellationToken);
        var answer = call(Client);
        await UnlessLostAsync(answer, cancellationToken);
        return await answer;
    }

    public async ValueTask DisposeAsync()
    {
        _lost.TrySetResult();
        using var timeout = new CancellationTokenSource(TimeSpan.FromSeconds(1));
        await ((IHostedService)Client).StopAsync(timeout.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _services.DisposeAsync();
    }

    /// <summary>A client may outlive its certificate, so each connection uses the files as they are now.</summary>
    private static void Renew(TlsFolder tls)
    {
        try
        {
            tls.Reload(PeerKind.Client);
        }
        catch (InputException)
        {
            // They may be half replaced. The earlier ones serve for as long as they are valid.
        }

        if (tls.Current.Expires < DateTimeOffset.UtcNow)
        {
            throw new GatewayException(
                $"this client's certificate expired on {tls.Current.Expires:u}. Renew it.", null);
        }
    }

    private static string Explain(string? connectionFailure, bool usesTls)
    {
        if (connectionFailure is not null)
        {
            return $"{connectionFailure}. Check the address, and that a silo is running there.";
        }

        var remedy = usesTls
            ? $"that the cluster uses TLS, with the same CA as {ClusterOptionKeys.Tls}"
            : $"if the cluster uses TLS, give {ClusterOptionKeys.Tls}";
        return OptionKey.Spell(
            "the port is open, but no gateway accepted this client. "
            + $"Check that it is a silo's {ClusterOptionKeys.GatewayPort}, and {remedy}.");
    }

    /// <summary>Fails as soon as the connection is lost. Orleans itself would wait for the call's time-out.</summary>
    private async Task UnlessLostAsync(Task task, CancellationToken cancellationToken)
    {
        task.Ignore();
        if (await Task.WhenAny(_lost.Task, task).WaitAsync(cancellationToken) == _lost.Task)
        {
            throw new GatewayException("the connection was lost.", null);
        }

        await task;
    }
}
