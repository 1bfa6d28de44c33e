using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GridCV.Engine;
using Orleans.Connections.Security;

namespace GridCV.Contracts.Transport;

/// <summary>
/// The files of mutual TLS. A peer is trusted when its certificate chains to <c>ca.crt</c>. Host names play no part,
/// since pod addresses change and forwarders hide them.
/// </summary>
internal sealed class TlsFolder
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";
    public const string ServerUsage = "1.3.6.1.5.5.7.3.1";
    public const string ClientUsage = "1.3.6.1.5.5.7.3.2";

    private readonly X509Certificate2Collection _authorities = [];
    private readonly X509Certificate2 _certificate;
    private readonly string _folder;

    public TlsFolder(string folder)
    {
        _folder = folder;
        try
        {
            _authorities.ImportFromPemFile(Path.Combine(folder, AuthorityFile));
            _certificate = X509Certificate2.CreateFromPemFile(
                Path.Combine(folder, CertificateFile), Path.Combine(folder, KeyFile));
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw Unusable(fault.Message);
        }

        if (_authorities.Count == 0)
        {
            throw Unusable($"{AuthorityFile} holds no certificate.");
        }

        if (DateTime.Now > _certificate.NotAfter)
        {
            throw Unusable($"{CertificateFile} expired on {_certificate.NotAfter:yyyy-MM-dd}.");
        }

        if (OperatingSystem.IsWindows())
        {
            // Windows cannot do a handshake with a key that exists only in memory.
            _certificate =
                X509CertificateLoader.LoadPkcs12(_certificate.Export(X509ContentType.Pkcs12), password: null);
        }
    }

    /// <summary>Refuses at start-up a silo's certificate that its peers would refuse later.</summary>
    public void CheckFitForSilo()
    {
        if (!Trusts(_certificate, null, ServerUsage) || !Trusts(_certificate, null, ClientUsage))
        {
            throw Unusable(
                $"a silo needs a {CertificateFile} from the CA in {AuthorityFile}, for both server and client use.");
        }
    }

    public void Configure(TlsOptions options, string peerUsage)
    {
        options.LocalCertificate = _certificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (peer, presented, _) => Trusts(peer, presented, peerUsage);
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "gridcv";
    }

    private bool Trusts(X509Certificate2 peer, X509Chain? presented, string usage)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities);
        chain.ChainPolicy.ExtraStore.AddRange(presented?.ChainPolicy.ExtraStore ?? []);
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(usage));
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        return chain.Build(peer);
    }

    private InputException Unusable(string cause) => new(
        $"The TLS folder {_folder} cannot be used: {cause} It should hold {AuthorityFile}, {CertificateFile} and "
        + $"{KeyFile} in PEM form, as `gridcv certs` writes them.");
}
