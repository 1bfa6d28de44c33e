using System.Diagnostics;

namespace GridCV.Server.Tests;

/// <summary>A real nginx on loopback, in one process.</summary>
internal sealed class Nginx : IDisposable
{
    private const string DebianPath = "/usr/sbin/nginx";

    private readonly TempFolder _folder = new();
    private readonly Process _process;

    private Nginx(string program, string locations)
    {
        string[] buffers = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"];
        File.WriteAllText(_folder["nginx.conf"], $$"""
            daemon off;
            master_process off;
            pid nginx.pid;
            events {}
            http {
                access_log off;
                {{string.Concat(buffers.Select(name => $"{name}_temp_path {name}; "))}}
                server {
                    listen {{Address.Authority}};
                    {{locations}}
                }
            }
            """);
        _process = Process.Start(program, ["-p", _folder.Root, "-c", "nginx.conf", "-e", "error.log"]);
    }

    public Uri Address { get; } = new($"http://127.0.0.1:{FreePort.Next()}");

    public static async Task<Nginx> StartAsync(string locations)
    {
        var nginx = new Nginx(File.Exists(DebianPath) ? DebianPath : Needs.Program("nginx"), locations);

        // It writes this file once it listens.
        await Eventually.TrueAsync(() => nginx._process.HasExited || File.Exists(nginx._folder["nginx.pid"]));
        Assert.False(nginx._process.HasExited, File.ReadAllText(nginx._folder["error.log"]));
        return nginx;
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
        _folder.Dispose();
    }
}
