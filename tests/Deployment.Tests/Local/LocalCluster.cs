using System.Net;
using k8s.Models;
using Npgsql;

namespace GridCV.Deployment.Tests;

/// <summary>
/// Stands in for Kubernetes. Volumes are folders, Services are forwarders, pods are processes with a loopback address
/// each, and the PostgreSQL StatefulSet is a real server with the user, password and database that its manifest asks
/// for.
/// </summary>
internal sealed class LocalCluster : IDisposable
{
    private readonly PostgresServer _postgres = PostgresServer.Start();
    private readonly TempFolder _root = new();
    private readonly string _password = Guid.NewGuid().ToString("N");
    private readonly List<LocalPod> _pods = [];
    private readonly List<LocalService> _services = [];
    private readonly Dictionary<string, string> _addresses = [];

    public LocalCluster(Installation installation) => Installation = installation;

    public Installation Installation { get; }

    /// <summary>The local address of each Service's <c>name:port</c>.</summary>
    public IReadOnlyDictionary<string, string> Addresses => _addresses;

    /// <summary>The program that the image's entry point names, as built beside these tests.</summary>
    public static string Program(string name) => Path.Combine(AppContext.BaseDirectory, name);

    /// <summary>Does what the operations page has the operator do, and starts the database and the Services.</summary>
    public void Install()
    {
        var certs = Tool.Run(Program("gridcv"), "certs", "--out", _root["certs"]);
        Assert.True(certs.ExitCode == 0, certs.Error);
        LocalSite.Write(_root);

        foreach (var service in Installation.All<V1Service>())
        {
            var port = service.Spec.Ports.Single();
            var workload = Installation.Selected(service.Spec.Selector).Single();
            var isDatabase = workload.Container.Image.StartsWith("postgres:", StringComparison.Ordinal);
            _addresses[$"{service.Name()}:{port.Port}"] = isDatabase
                ? CreateDatabase(workload.Container)
                : Forward(workload, port.TargetPort);
        }
    }

    public LocalPod Start(Workload workload)
    {
        var number = _pods.Count + 2;
        var pod = new LocalPod(this, workload, IPAddress.Parse($"127.0.0.{number}"), _root[$"pod-{number}"]);
        lock (_pods)
        {
            _pods.Add(pod);
        }

        return pod;
    }

    /// <summary>The folder of a persistent volume, which outlives pods.</summary>
    public string Claim(string name) => Directory.CreateDirectory(_root[$"claim-{name}"]).FullName;

    /// <summary>A secret's keys and values, made from the files that the operations page names.</summary>
    public Dictionary<string, string> Secret(string name) => OperationsPage.Secrets[name].ToDictionary(
        key => key.Key, key => key.Key == "password" ? _password : File.ReadAllText(_root[key.Value]));

    public void Dispose()
    {
        _services.ForEach(service => service.Dispose());
        _pods.ForEach(pod => pod.Dispose());
        _postgres.Dispose();
        _root.Dispose();
    }

    private string Forward(Workload workload, IntOrString targetPort)
    {
        _services.Add(new LocalService(() =>
        {
            lock (_pods)
            {
                return
                [
                    .. _pods.Where(pod => pod.Workload == workload && pod.IsReady)
                        .Select(pod => pod.Endpoint(targetPort)),
                ];
            }
        }));
        return _services[^1].Address;
    }

    private string CreateDatabase(V1Container container)
    {
        var settings = container.Env.ToDictionary(
            variable => variable.Name,
            variable => variable.ValueFrom?.SecretKeyRef is { } key ? Secret(key.Name)[key.Key] : variable.Value);
        var admin = new NpgsqlConnectionStringBuilder(_postgres.CreateDatabase());
        using var database = NpgsqlDataSource.Create(admin);
        var user = settings["POSTGRES_USER"];
        using var connection = database.OpenConnection();
        string[] statements =
        [
            $"{(user == admin.Username ? "ALTER" : "CREATE")} ROLE {user} LOGIN PASSWORD "
                + $"'{settings["POSTGRES_PASSWORD"]}'",
            $"CREATE DATABASE {settings["POSTGRES_DB"]} OWNER {user}",
        ];
        foreach (var statement in statements)
        {
            using var command = new NpgsqlCommand(statement, connection);
            command.ExecuteNonQuery();
        }

        return $"{admin.Host}:{admin.Port}";
    }
}
