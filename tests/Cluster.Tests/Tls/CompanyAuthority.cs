using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GridCV.Cluster.Tests;

/// <summary>
/// A root and an intermediate that issues certificates. It writes them as cert-manager does: an RSA key in PKCS #1,
/// the intermediate after the certificate in tls.crt, and only the root in ca.crt.
/// </summary>
internal sealed class CompanyAuthority : IDisposable
{
    private readonly RSA _key = RSA.Create(2048);
    private readonly X509Certificate2 _root;
    private readonly X509Certificate2 _intermediate;

    public CompanyAuthority()
    {
        using var rootKey = RSA.Create(2048);
        using var intermediateKey = RSA.Create(2048);
        var start = DateTimeOffset.UtcNow.AddDays(-1);
        _root = Request("CN=Root", rootKey, isAuthority: true).CreateSelfSigned(start, start.AddYears(5));
        using var issued = Request("CN=Intermediate", intermediateKey, isAuthority: true)
            .Create(_root, start, start.AddYears(1), [1]);
        _intermediate = issued.CopyWithPrivateKey(intermediateKey);
    }

    /// <summary>Writes a certificate with no limit on its use, and returns the folder.</summary>
    public string Issue(string folder, TimeSpan lifetime, string subject = "CN=gridcv")
    {
        using var certificate = Request(subject, _key, isAuthority: false).Create(
            _intermediate,
            _intermediate.NotBefore,
            DateTimeOffset.UtcNow + lifetime,
            RandomNumberGenerator.GetBytes(8));
        Directory.CreateDirectory(folder);
        File.WriteAllText(Path.Combine(folder, "ca.crt"), _root.ExportCertificatePem());
        File.WriteAllText(Path.Combine(folder, "tls.key"), _key.ExportRSAPrivateKeyPem());
        File.WriteAllLines(
            Path.Combine(folder, "tls.crt"),
            [certificate.ExportCertificatePem(), _intermediate.ExportCertificatePem()]);
        return folder;
    }

    public void Dispose()
    {
        _key.Dispose();
        _root.Dispose();
        _intermediate.Dispose();
    }

    private static CertificateRequest Request(string subject, RSA key, bool isAuthority)
    {
        var request = new CertificateRequest(subject, key, HashAlgorithmName.SHA256, RSASignaturePadding.Pkcs1);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(isAuthority, false, 0, critical: true));
        return request;
    }
}
