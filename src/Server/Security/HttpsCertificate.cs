using System.Net.Security;
using System.Security.Cryptography;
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
        // No caller shows a certificate, so no authority is needed.
        var key = File.ReadAllText(Path.Combine(_folder, TlsFolder.KeyFile));
        var credentials = new TlsCredentials(authorities: "", pem, key);
        return DateTimeOffset.UtcNow <= credentials.Expires
            ? credentials.Context
            : throw new CryptographicException($"The certificate or its issuer expired on {credentials.Expires:u}.");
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
