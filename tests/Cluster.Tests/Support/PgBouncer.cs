using System.Diagnostics;
using System.Net;
using System.Net.Sockets;

namespace GridCV.Cluster.Tests;

/// <summary>PgBouncer in transaction mode, on loopback, in front of a test's server.</summary>
internal sealed class PgBouncer : IDisposable
{
    private const string DebianPath = "/usr/sbin/pgbouncer";

    private readonly string _program = File.Exists(DebianPath) ? DebianPath : Needs.Program("pgbouncer");
    private readonly TempFolder _folder = new();
    private Process? _process;

    public PgBouncer(PostgresServer server)
    {
        File.WriteAllText(_folder["users"], $"\"gridcv\" \"{PostgresServer.Password}\"\n");
        File.WriteAllText(
            _folder["pgbouncer.ini"],
            $"""
            [databases]
            * = host=127.0.0.1 port={server.Port}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {Port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {_folder["users"]}
            pool_mode = transaction
            default_pool_size = 3
            server_round_robin = 1
            server_login_retry = 1
            query_wait_timeout = 2
            """);
        if (Environment.IsPrivilegedProcess)
        {
            Assert.Equal(0, Tool.Run("chown", "-R", "nobody", _folder.Root).ExitCode);
        }

        Start();
    }

    public int Port { get; } = FreePort.Next();

    /// <summary>Starts it and waits until it listens. It refuses to run as root, so root runs it as nobody.</summary>
    public void Start()
    {
        _process = Process.Start(new ProcessStartInfo(_program, ["--quiet", _folder["pgbouncer.ini"]])
        {
            WorkingDirectory = _folder.Root,
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        })!;
        while (!IsListening())
        {
            Assert.False(_process.WaitForExit(50), "PgBouncer did not start.");
        }
    }

    public void Kill()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
        _process = null;
    }

    public void Dispose()
    {
        Kill();
        _folder.Dispose();
    }

    private bool IsListening()
    {
        try
        {
            using var probe = new TcpClient();
            probe.Connect(IPAddress.Loopback, Port);
            return true;
        }
        catch (SocketException)
        {
            return false;
        }
    }
}
