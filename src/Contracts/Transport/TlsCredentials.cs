using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GridCV.Contracts.Transport;

/// <summary>
/// A certificate with its key and intermediates, and the authorities whose certificates it accepts from peers. Host
/// names play no part, since pod addresses change and forwarders hide them.
/// </summary>
internal sealed class TlsCredentials
{
    public const string ServerUsage = "1.3.6.1.5.5.7.3.1";
    public const string ClientUsage = "1.3.6.1.5.5.7.3.2";

    /// <summary>A certificate whose subject has this organizational unit (OU) may read, but change nothing.</summary>
    public const string ReadOnlyUnit = "gridcv-read-only";

    private const string OrganizationalUnit = "2.5.4.11";

    private readonly X509Certificate2Collection _authorities = [];
    private readonly X509Certificate2Collection _intermediates = [];

    /// <summary>Parses the PEM texts.</summary>
    /// <param name="authorities">The root certificates.</param>
    /// <param name="chain">The certificate, followed by any intermediates.</param>
    /// <param name="key">The certificate's private key.</param>
    public TlsCredentials(string authorities, string chain, string key)
    {
        _authorities.ImportFromPem(authorities);
        Certificate = X509Certificate2.CreateFromPem(chain, key);
        if (OperatingSystem.IsWindows())
        {
            // Windows cannot do a handshake with a key that exists only in memory.
            Certificate = X509CertificateLoader.LoadPkcs12(Certificate.Export(X509ContentType.Pkcs12), password: null);
        }

        _intermediates.ImportFromPem(chain);
        _intermediates.RemoveAt(0);
        Context = SslStreamCertificateContext.Create(Certificate, _intermediates, offline: true);

        using var own = new X509Chain { ChainPolicy = NewPolicy() };
        own.ChainPolicy.ExtraStore.AddRange(_intermediates);
        own.Build(Certificate);
        Expires = own.ChainElements.Select(element => element.Certificate).Append(Certificate)
            .Min(certificate => new DateTimeOffset(certificate.NotAfter).ToUniversalTime());
    }

    public X509Certificate2 Certificate { get; }

    /// <summary>What a handshake presents: the certificate and its intermediates.</summary>
    public SslStreamCertificateContext Context { get; }

    /// <summary>When the first of the certificate, its intermediates and its root expires.</summary>
    public DateTimeOffset Expires { get; }

    public bool HasAuthorities => _authorities.Count > 0;

    /// <summary>Whether other silos with the same authorities would accept it as one of them.</summary>
    public bool IsFitForSilo =>
        TrustsAsSilo(Certificate, _intermediates) && TrustsAsClient(Certificate, _intermediates);

    /// <summary>A subject with a multi-valued name could hide the unit, so it counts as read-only too.</summary>
    public static bool IsReadOnly(X509Certificate2 certificate) =>
        certificate.SubjectName.EnumerateRelativeDistinguishedNames().Any(name => name.HasMultipleElements
            ? certificate.Subject.Contains(ReadOnlyUnit, StringComparison.OrdinalIgnoreCase)
            : name.GetSingleElementType().Value == OrganizationalUnit
                && ReadOnlyUnit.Equals(name.GetSingleElementValue(), StringComparison.OrdinalIgnoreCase));

    public bool TrustsAsClient(X509Certificate2 peer, X509Certificate2Collection intermediates) =>
        Trusts(peer, intermediates, ClientUsage);

    public bool TrustsAsSilo(X509Certificate2 peer, X509Certificate2Collection intermediates) =>
        !IsReadOnly(peer) && Trusts(peer, intermediates, ServerUsage);

    /// <summary>Trusts only these authorities, and fetches nothing from the network.</summary>
    public X509ChainPolicy NewPolicy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_authorities);
        return policy;
    }

    private bool Trusts(X509Certificate2 peer, X509Certificate2Collection intermediates, string usage)
    {
        using var chain = new X509Chain { ChainPolicy = NewPolicy() };
        chain.ChainPolicy.ExtraStore.AddRange(intermediates);
        chain.ChainPolicy.ApplicationPolicy.Add(new Oid(usage));
        return chain.Build(peer);
    }
}
