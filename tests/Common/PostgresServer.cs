using System.Diagnostics;

namespace GridCV.Tests;

/// <summary>A PostgreSQL server of the test's own, on loopback, with its data in a temporary folder.</summary>
internal sealed class PostgresServer : IDisposable
{
    /// <summary>Tests look for it in logs and messages.</summary>
    public const string Password = "not-for-logs";

    private const string User = "gridcv";

    private readonly TempFolder _folder = new();
    private readonly string _programs;
    private int _databases;

    private PostgresServer(string programs) => _programs = programs;

    public int Port { get; } = FreePort.Next();

    /// <summary>Starts a server, or skips the test when PostgreSQL is not installed.</summary>
    public static PostgresServer Start()
    {
        var server = new PostgresServer(FindPrograms());
        File.WriteAllText(server._folder["password"], Password);
        server.GiveFolderToServer();
        server.Serve("initdb", "-U", User, "--pwfile", server._folder["password"], "-A", "scram-sha-256", "-E", "UTF8",
            "--no-locale", "--no-sync");
        server.Resume();
        return server;
    }

    /// <summary>Starts a streaming standby, and makes this server's commits wait for it.</summary>
    public PostgresServer StartStandby()
    {
        var standby = new PostgresServer(_programs);
        Client("pg_basebackup", "-D", standby._folder["data"], "--write-recovery-conf", "-c", "fast", "--no-sync");
        standby.GiveFolderToServer();
        standby.Resume();
        Execute("ALTER SYSTEM SET synchronous_standby_names = '*'", "SELECT pg_reload_conf()");
        return standby;
    }

    public void Promote() => Serve("pg_ctl", "promote");

    /// <summary>Runs statements in the database <c>postgres</c>, each in a transaction of its own.</summary>
    public void Execute(params string[] statements) =>
        Client(
            "psql", ["-X", "-v", "ON_ERROR_STOP=1", .. statements.SelectMany(sql => new[] { "-c", sql }), "postgres"]);

    /// <summary>Makes an empty database, and returns its connection string.</summary>
    public string CreateDatabase()
    {
        var name = $"test{Interlocked.Increment(ref _databases)}";
        Client("createdb", name);
        return $"Host=127.0.0.1;Port={Port};Database={name};Username={User};Password={Password}";
    }

    /// <summary>Runs psql, pg_dump or another client program against the server, and returns its output.</summary>
    public string Client(string program, params string[] arguments) => Check(Tool.Run(
        new ProcessStartInfo(
            Path.Combine(_programs, program), ["-h", "127.0.0.1", "-p", $"{Port}", "-U", User, .. arguments])
        {
            Environment = { ["PGPASSWORD"] = Password },
        })).Output;

    /// <summary>Stops the server as a crash would, without a checkpoint or a farewell to its clients.</summary>
    public void Stop() => Serve("pg_ctl", "stop", "-m", "immediate");

    public void Resume() => Serve(
        "pg_ctl",
        "start",
        "-l",
        _folder["log"],
        "-o",
        $"-p {Port} -h 127.0.0.1 -k '' -c fsync=off -c max_connections=300");

    public void Dispose()
    {
        if (File.Exists(_folder["data/postmaster.pid"]))
        {
            Stop();
        }

        _folder.Dispose();
    }

    /// <summary>Debian keeps the server's programs off the PATH.</summary>
    private static string FindPrograms()
    {
        const string Debian = "/usr/lib/postgresql";
        var versions = Directory.Exists(Debian) ? Directory.GetDirectories(Debian) : [];
        return versions.Select(version => Path.Combine(version, "bin"))
            .Where(bin => File.Exists(Path.Combine(bin, "initdb")))
            .Max()
            ?? Path.GetDirectoryName(Needs.Program("initdb"))!;
    }

    private static ToolResult Check(ToolResult result)
    {
        Assert.True(result.ExitCode == 0, result.Output + result.Error);
        return result;
    }

    private void GiveFolderToServer()
    {
        if (Environment.IsPrivilegedProcess)
        {
            Check(Tool.Run("chown", "-R", "nobody", _folder.Root));
        }
    }

    /// <summary>PostgreSQL does not run as root, so root runs it as nobody.</summary>
    private void Serve(string program, params string[] arguments) => Check(Tool.Run(
        new ProcessStartInfo(Path.Combine(_programs, program), ["-D", _folder["data"], .. arguments])
        {
            WorkingDirectory = _folder.Root,
            UserName = Environment.IsPrivilegedProcess ? "nobody" : "",
        }));
}
