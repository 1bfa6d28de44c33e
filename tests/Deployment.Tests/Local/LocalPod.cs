using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Text.RegularExpressions;
using k8s.Models;

namespace GridCV.Deployment.Tests;

/// <summary>
/// A container as a local process, with the command, arguments and environment of its manifest and nothing else. Only
/// places are translated: paths, Service addresses, declared ports, and "all interfaces", which in a pod is the pod's
/// own address.
/// </summary>
internal sealed partial class LocalPod : IDisposable
{
    private readonly LocalCluster _cluster;
    private readonly IPAddress _address;
    private readonly Dictionary<string, int> _ports;
    private readonly ConcurrentQueue<string> _log = new();
    private readonly Process _process;

    public LocalPod(LocalCluster cluster, Workload workload, IPAddress address, string folder)
    {
        _cluster = cluster;
        Workload = workload;
        _address = address;
        Files = new(cluster, workload, folder);
        var container = workload.Container;
        _ports = (container.Ports ?? []).ToDictionary(port => $"{port.ContainerPort}", _ => FreePort.Next());

        // This operator has made no optional secret.
        var variables = container.Env.Where(variable => variable.ValueFrom?.SecretKeyRef?.Optional != true)
            .ToDictionary(variable => variable.Name, ValueOf);
        string[] command = [.. container.Command ?? Dockerfile.Entrypoint, .. container.Args];
        var arguments = command[1..].Select(word => Variables.Expand(Localize(word), variables));
        var start = new ProcessStartInfo(LocalCluster.Program(command[0]), arguments)
        {
            WorkingDirectory = Files.Root,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment.Clear();
        foreach (var (name, value) in Surroundings(container).Concat(variables))
        {
            start.Environment[name] = value;
        }

        _process = Process.Start(start)!;
        _process.OutputDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.ErrorDataReceived += (_, line) => _log.Enqueue(line.Data ?? "");
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
    }

    /// <summary>Over HTTPS it trusts only the certificate that the tests made, under any name.</summary>
    public static HttpClient Http { get; } = new(new SocketsHttpHandler
    {
        UseProxy = false,
        SslOptions = { RemoteCertificateValidationCallback = (_, shown, _, _) => LocalSite.Certificate.Equals(shown) },
    });

    public Workload Workload { get; }

    public PodFiles Files { get; }

    public bool IsReady { get; private set; }

    public string Log => string.Join('\n', _log);

    public IPEndPoint Endpoint(IntOrString port) => new(_address, _ports[$"{Workload.Port(port)}"]);

    public Task<string> Get(IntOrString port, string path, string? scheme = null) =>
        Http.GetStringAsync($"{scheme ?? "http"}://{Endpoint(port)}{path}");

    /// <summary>Passes the three probes in turn, within the time that the start-up probe allows.</summary>
    public async Task BecomeReady()
    {
        var container = Workload.Container;
        var startup = container.StartupProbe;
        var allowed = TimeSpan.FromSeconds(startup.PeriodSeconds!.Value * startup.FailureThreshold!.Value);
        var clock = Stopwatch.StartNew();
        foreach (var probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe })
        {
            while (!await Passes(probe.HttpGet))
            {
                Assert.False(
                    _process.HasExited || clock.Elapsed > allowed, $"{probe.HttpGet.Path} never passed.\n{Log}");
                await Task.Delay(100);
            }
        }

        IsReady = true;
    }

    /// <summary>Waits for exit status 0, and returns the log.</summary>
    public async Task<string> Succeed(TimeSpan? within = null)
    {
        var exit = _process.WaitForExitAsync();
        await Task.WhenAny(exit, Task.Delay(within ?? TimeSpan.FromMinutes(5)));
        Assert.True(exit.IsCompleted && _process.ExitCode == 0, $"{Workload.Name} did not succeed.\n{Log}");
        Assert.Empty(Files.ForbiddenWrites);
        return Log;
    }

    /// <summary>Deletes the pod as the kubelet does. It must end by itself within its grace period.</summary>
    public Task Terminate()
    {
        IsReady = false;
        Tool.Run("sh", "-c", $"kill -TERM {_process.Id}");
        return Succeed(TimeSpan.FromSeconds(Workload.Pod.TerminationGracePeriodSeconds!.Value));
    }

    public void Dispose()
    {
        _process.Kill();
        _process.WaitForExit();
        _process.Dispose();
    }

    [GeneratedRegex(@"(?<=port=)\d+$")]
    private static partial Regex PortArgument();

    [GeneratedRegex(@"\b[a-z][a-z-]*:\d+\b")]
    private static partial Regex ServiceAddress();

    private async Task<bool> Passes(V1HTTPGetAction action)
    {
        try
        {
            await Get(action.Port, action.Path, action.Scheme);
            return true;
        }
        catch (HttpRequestException fault) when (fault.StatusCode != HttpStatusCode.NotFound)
        {
            return false;
        }
    }

    private string ValueOf(V1EnvVar variable) => variable.ValueFrom switch
    {
        { SecretKeyRef: { } key } => _cluster.Secret(key.Name)[key.Key],
        { FieldRef.FieldPath: "status.podIP" } => _address.ToString(),
        { FieldRef.FieldPath: "metadata.namespace" } => "plant",
        _ => Localize(variable.Value),
    };

    /// <summary>A port that the container does not declare, or an address that no Service has, throws.</summary>
    private string Localize(string text)
    {
        text = PortArgument().Replace(text, port => $"{_ports[port.Value]}");
        text = ServiceAddress().Replace(text, service => _cluster.Addresses[service.Value]);
        return Files.Localize(text).Replace("0.0.0.0", $"{_address}").Replace("--listen=any", $"--listen={_address}");
    }

    /// <summary>
    /// What the image and the limits give the .NET runtime, which takes 75% of a memory limit for its heap.
    /// </summary>
    private Dictionary<string, string> Surroundings(V1Container container) => new()
    {
        ["DOTNET_ROOT"] = Path.GetFullPath("../../..", Path.GetDirectoryName(typeof(object).Assembly.Location)!),
        ["HOME"] = Files.Root,
        ["TMPDIR"] = Files.Localize("/tmp"),
        ["DOTNET_GCHeapHardLimit"] = $"{container.Resources.Limits["memory"].ToInt64() / 4 * 3:x}",
        ["DOTNET_PROCESSOR_COUNT"] = container.Resources.Limits.TryGetValue("cpu", out var cpu)
            ? $"{cpu.ToInt32()}"
            : "",
    };
}
