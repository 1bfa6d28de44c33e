using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GridCV.Server.Security;
using GridCV.Server.Settings;

namespace GridCV.Server.Tests;

/// <summary>How the server starts: its address, its certificate and its token.</summary>
public sealed class StartTests(SharedServer server)
{
    [Fact]
    public void Beyond_loopback_it_needs_tls_or_consent()
    {
        var fault =
            Assert.Throws<InputException>(new ServerSettings { DataFolder = "d", Listen = IPAddress.Any }.Validate);

        Assert.Equal(["https", "insecure"], fault.OptionKeys);
        new ServerSettings { DataFolder = "d", Listen = IPAddress.Any, Insecure = true }.Validate();
        new ServerSettings { DataFolder = "d", Listen = IPAddress.Any, HttpsFolder = "site" }.Validate();
    }

    [Fact]
    public void Only_its_own_names_are_answered_to()
    {
        var settings = new ServerSettings { DataFolder = "d", Listen = IPAddress.Any, Hosts = ["gridcv.example"] };
        var hosts = new HostFilter(settings, certificate: null);

        Assert.True(hosts.Allows("GridCV.example") && hosts.Allows("192.0.2.1"));
        Assert.False(hosts.Allows("other.example"));
        Assert.False(new HostFilter(new ServerSettings { DataFolder = "d" }, certificate: null).Allows("192.0.2.1"));
    }

    [Fact]
    public void A_port_that_is_taken_is_named() =>
        server.Folder.Refuse($"serve --data other --port {server.Owner.Address.Port}", "Cannot listen", "--port");

    [Fact]
    public async Task Without_a_token_it_makes_one_and_prints_it_once()
    {
        using var folder = new TempFolder();
        using var process = new Daemon(folder, "serve --data server --port 0", withTokens: false);
        var link = new Uri(await process.LineAsync("token="));
        var token = link.Query.Split('=')[1];

        Assert.Equal("127.0.0.1", link.Host);
        (await new Caller(link, Bearer: null).SendAsync($"GET {link.PathAndQuery}")).Expect(302);
        (await new Caller(link, token).SendAsync("POST /api/v1/sweeps")).Refused(415);
        (await new Caller(link).SendAsync("GET /api/v1/sweeps")).Refused(401);
        Assert.Single(process.Output.Split('\n'), line => line.Contains(token));
    }

    [Fact]
    public async Task It_serves_https_and_takes_up_a_renewed_certificate()
    {
        using var site = new TempFolder();
        using var old = Issue(site);
        await using var own = await LocalServer.StartAsync(https: site.Root);

        Assert.Contains("secure", await SignInAsync(own, old));
        File.WriteAllText(site["tls.crt"], "half a renewal");
        Assert.Contains("204", await SignInAsync(own, old));
        using var renewed = Issue(site);
        Assert.Contains("204", await SignInAsync(own, renewed));
    }

    [Fact]
    public void The_python_sample_runs()
    {
        var output = Samples.Run(Needs.Python("json"), "sweep.py", server.Owner, server.Folder, Forms.Small);

        Assert.Contains("done: ", output);
        Assert.Equal(5, output.Split('\n').Count(line => line.Contains("to fail within 30")));
    }

    [Fact]
    public async Task The_python_sample_gives_the_servers_reason_for_refusing_a_large_upload()
    {
        await using var own = await LocalServer.StartAsync(new() { UploadMegabytes = 1 });
        File.WriteAllBytes(own.Folder["fleet.npy"], new byte[32 << 20]);
        File.WriteAllText(own.Folder["fleet-lives.csv"], "");

        var result = Samples.Try(Needs.Python("json"), "sweep.py", own.Owner, own.Folder, Forms.Small);

        Assert.Equal(1, result.ExitCode);
        Assert.StartsWith("An upload may take 1 MB.", result.Error);
    }

    private static X509Certificate2 Issue(TempFolder site)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("gridcv.example");
        request.CertificateExtensions.Add(names.Build());
        var certificate = request.CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));
        File.WriteAllText(site["tls.key"], key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(site["tls.crt"], certificate.ExportCertificatePem());
        return certificate;
    }

    /// <summary>
    /// Signs in under the certificate's name, trusting only that certificate, and returns the response.
    /// </summary>
    private static async Task<string> SignInAsync(LocalServer own, X509Certificate2 trusted)
    {
        var cancel = TestContext.Current.CancellationToken;
        using var connection = new TcpClient();
        await connection.ConnectAsync(IPAddress.Loopback, own.Owner.Address.Port, cancel);
        await using var tls = new SslStream(connection.GetStream());
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            CustomTrustStore = { trusted },
            RevocationMode = X509RevocationMode.NoCheck,
        };
        await tls.AuthenticateAsClientAsync(
            new() { TargetHost = "gridcv.example", CertificateChainPolicy = policy }, cancel);
        var request = $"POST /login HTTP/1.1\r\nHost: gridcv.example\r\nAuthorization: Bearer {Caller.Token}\r\n"
            + "Content-Length: 0\r\nConnection: close\r\n\r\n";
        await tls.WriteAsync(System.Text.Encoding.ASCII.GetBytes(request), cancel);
        return await new StreamReader(tls).ReadToEndAsync(cancel);
    }
}
