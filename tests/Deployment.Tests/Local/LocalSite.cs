using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace GridCV.Deployment.Tests;

/// <summary>What the operator brings for the server's secrets: a certificate for HTTPS, and two tokens.</summary>
internal static class LocalSite
{
    private static readonly ECDsa Key = ECDsa.Create(ECCurve.NamedCurves.nistP256);

    public static X509Certificate2 Certificate { get; } = new CertificateRequest(
        "CN=site", Key, HashAlgorithmName.SHA256)
        .CreateSelfSigned(DateTimeOffset.Now.AddDays(-1), DateTimeOffset.Now.AddDays(1));

    public static void Write(TempFolder folder)
    {
        File.WriteAllText(folder["site.crt"], Certificate.ExportCertificatePem());
        File.WriteAllText(folder["site.key"], Key.ExportPkcs8PrivateKeyPem());
        File.WriteAllText(folder["token.txt"], RandomNumberGenerator.GetHexString(48));
        File.WriteAllText(folder["read-token.txt"], RandomNumberGenerator.GetHexString(48));
    }
}
