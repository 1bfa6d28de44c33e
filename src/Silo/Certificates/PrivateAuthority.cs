using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GridCV.Contracts.Transport;

namespace GridCV.Silo.Certificates;

/// <summary>A certificate and its private key, in PEM form.</summary>
internal sealed record PemPair(string Certificate, string Key);

/// <summary>A new certificate authority that only one cluster trusts.</summary>
internal sealed class PrivateAuthority : IDisposable
{
    public const int Years = 2;

    private readonly ECDsa _key = NewKey();
    private readonly X509Certificate2 _certificate;

    public PrivateAuthority(DateTimeOffset now)
    {
        // The name is unique, so that an old and a new authority can stand in one ca.crt during a rotation.
        var request = new CertificateRequest(
            $"CN=GridCV CA {RandomNumberGenerator.GetHexString(8)}", _key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(
            X509BasicConstraintsExtension.CreateForCertificateAuthority(pathLengthConstraint: 0));
        request.CertificateExtensions.Add(new X509KeyUsageExtension(X509KeyUsageFlags.KeyCertSign, critical: true));
        request.CertificateExtensions.Add(new X509SubjectKeyIdentifierExtension(request.PublicKey, critical: false));

        // It begins a day early, for machines whose clocks are behind.
        _certificate = request.CreateSelfSigned(now.AddDays(-1), now.AddYears(Years));
    }

    public PemPair Own => Pem(_certificate, _key);

    public DateTime Expires => _certificate.NotAfter;

    public PemPair IssueForSilo() => Issue("CN=gridcv-silo", TlsCredentials.ServerUsage, TlsCredentials.ClientUsage);

    public PemPair IssueForClient() => Issue("CN=gridcv-client", TlsCredentials.ClientUsage);

    public PemPair IssueForReader() =>
        Issue($"CN=gridcv-reader, OU={TlsCredentials.ReadOnlyUnit}", TlsCredentials.ClientUsage);

    public void Dispose()
    {
        _certificate.Dispose();
        _key.Dispose();
    }

    private static ECDsa NewKey() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    private static PemPair Pem(X509Certificate2 certificate, ECDsa key) =>
        new(certificate.ExportCertificatePem() + "\n", key.ExportPkcs8PrivateKeyPem() + "\n");

    private PemPair Issue(string subject, params string[] usages)
    {
        using var subjectKey = NewKey();
        var request = new CertificateRequest(subject, subjectKey, HashAlgorithmName.SHA256);
        var oids = new OidCollection();
        Array.ForEach(usages, usage => oids.Add(new Oid(usage)));
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForEndEntity(critical: true));
        request.CertificateExtensions.Add(
            new X509KeyUsageExtension(X509KeyUsageFlags.DigitalSignature, critical: true));
        request.CertificateExtensions.Add(new X509EnhancedKeyUsageExtension(oids, critical: false));
        request.CertificateExtensions.Add(
            X509AuthorityKeyIdentifierExtension.CreateFromCertificate(_certificate, true, false));
        using var issued = request.Create(
            _certificate, _certificate.NotBefore, _certificate.NotAfter, RandomNumberGenerator.GetBytes(16));
        return Pem(issued, subjectKey);
    }
}
