using System.Globalization;
using System.Net;

namespace GridCV.Cluster.Tests;

internal sealed record SiloPorts(int Silo, int Gateway, int Http, string Address = "127.0.0.1")
{
    public static SiloPorts Free() => new(FreePort.Next(), FreePort.Next(), FreePort.Next());

    public string Endpoint(int port) => new IPEndPoint(IPAddress.Parse(Address), port).ToString();

    public string[] Arguments =>
        ["--address", Address, "--port", $"{Silo}", "--gateway-port", $"{Gateway}", "--http-port", $"{Http}"];
}

internal sealed class SiloProcess(string program, string[] arguments, SiloPorts ports)
    : Child(program, [.. arguments, .. ports.Arguments])
{
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false });

    public SiloPorts Ports => ports;

    public string Gateway => ports.Endpoint(ports.Gateway);

    /// <summary>Null when nothing listens.</summary>
    public async Task<HttpStatusCode?> GetAsync(string route)
    {
        try
        {
            using var response = await Http.GetAsync(new Uri($"http://{ports.Endpoint(ports.Http)}{route}"), Token);
            return response.StatusCode;
        }
        catch (HttpRequestException)
        {
            return null;
        }
    }

    public async Task<SiloProcess> ReadyAsync()
    {
        await Until("the silo is ready", async () => HasExited || await GetAsync("/readyz") == HttpStatusCode.OK);
        Assert.False(HasExited, Log);
        return this;
    }

    public Task NotReadyAsync() =>
        Until("the silo is not ready", async () => await GetAsync("/readyz") == HttpStatusCode.ServiceUnavailable);

    public Task LogsAsync(string text) =>
        Until($"the silo logs '{text}'", () => Log.Contains(text, StringComparison.Ordinal));

    public async Task<double> MetricAsync(string name)
    {
        var page = await Http.GetStringAsync(new Uri($"http://{ports.Endpoint(ports.Http)}/metrics"), Token);
        var line = page.Split('\n').Single(line => line.Split('{', ' ')[0] == $"gridcv_{name}");
        return double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture);
    }

    public Task WorksAsync() =>
        Until("the silo has computed cells", async () => await MetricAsync("cells_computed_total") > 0);
}
