using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.Extensions.Logging;

namespace GridCV.Server.Security;

/// <summary>The server's certificate with its chain. It is read again whenever its file is renewed.</summary>
internal sealed class HttpsCertificate
{
    private readonly string _folder;
    private readonly Lock _gate = new();
    private string _pem;
    private SslStreamCertificateContext _context;

    /// <exception cref="InputException">The files cannot be used.</exception>
    public HttpsCertificate(string folder)
    {
        _folder = folder;
        _pem = Explained(ReadPem);
        _context = Explained(() => Load(_pem));
    }

    public bool Covers(string host) => Uri.CheckHostName(host) == UriHostNameType.Dns
        && _context.TargetCertificate.MatchesHostname(host, allowWildcards: true, allowCommonName: false);

    /// <summary>Reads a renewed certificate. The old one stays while the files are unusable or half replaced.</summary>
    public SslStreamCertificateContext Current(ILogger logger)
    {
        lock (_gate)
        {
            try
            {
                var pem = Explained(ReadPem);
                if (pem != _pem)
                {
                    _context = Explained(() => Load(pem));
                    _pem = pem;
                }
            }
            catch (InputException fault)
            {
                logger.CertificateKept(fault.Message);
            }

            return _context;
        }
    }

    private string ReadPem() => File.ReadAllText(Path.Combine(_folder, TlsFolder.CertificateFile));

    private SslStreamCertificateContext Load(string pem)
    {
        var certificate =
            X509Certificate2.CreateFromPem(pem, File.ReadAllText(Path.Combine(_folder, TlsFolder.KeyFile)));
        if (DateTime.Now > certificate.NotAfter)
        {
            throw new CryptographicException($"The certificate expired on {certificate.NotAfter:yyyy-MM-dd}.");
        }

        if (OperatingSystem.IsWindows())
        {
            // Windows cannot do a handshake with a key that exists only in memory.
            certificate = X509CertificateLoader.LoadPkcs12(certificate.Export(X509ContentType.Pkcs12), password: null);
        }

        var chain = new X509Certificate2Collection();
        chain.ImportFromPem(pem);
        return SslStreamCertificateContext.Create(certificate, chain, offline: true);
    }

    private T Explained<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"{ServerKeys.Https} {_folder} cannot be used. {fault.Message} It should hold "
                    + $"{TlsFolder.CertificateFile} and {TlsFolder.KeyFile} in PEM form.",
                fault);
        }
    }
}
