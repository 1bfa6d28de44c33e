using System.Net.Security;
using System.Security.Cryptography;
using GridCV.Engine;
using Orleans.Connections.Security;

namespace GridCV.Contracts.Transport;

/// <summary>What the other end of a connection must prove to be.</summary>
internal enum PeerKind
{
    Client,
    Silo,
}

/// <summary>The files of mutual TLS. Each handshake uses the credentials that were last loaded from them.</summary>
internal sealed class TlsFolder
{
    public const string AuthorityFile = "ca.crt";
    public const string CertificateFile = "tls.crt";
    public const string KeyFile = "tls.key";

    private readonly string _folder;
    private volatile Loaded _loaded;

    /// <exception cref="InputException">The files cannot be used.</exception>
    public TlsFolder(string folder)
    {
        _folder = folder;
        _loaded = Load(known: null);
    }

    public TlsCredentials Current => _loaded.Credentials;

    /// <summary>Refuses at start-up a silo's certificate that its peers would refuse later.</summary>
    public void CheckFitForSilo() => CheckFitForSilo(Current);

    /// <summary>Reads the files again. True when they had changed, and their new content is now in use.</summary>
    /// <param name="owner">Whose credentials they are.</param>
    /// <exception cref="InputException">
    /// The files cannot be used, perhaps because only some have been replaced so far. The earlier ones stay in use.
    /// </exception>
    public bool Reload(PeerKind owner)
    {
        var known = _loaded;
        var loaded = Load(known);
        if (ReferenceEquals(loaded, known))
        {
            return false;
        }

        if (owner == PeerKind.Silo)
        {
            CheckFitForSilo(loaded.Credentials);
        }

        _loaded = loaded;
        return true;
    }

    /// <summary>
    /// Orleans takes one fixed certificate without its chain, so each handshake's own options are set instead. Session
    /// resumption is off, so that every connection shows the current certificate.
    /// </summary>
    public void Configure(TlsOptions options, PeerKind peer)
    {
        options.LocalCertificate = Current.Certificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (certificate, presented, _) => peer == PeerKind.Silo
            ? Current.TrustsAsSilo(certificate, presented?.ChainPolicy.ExtraStore ?? [])
            : Current.TrustsAsClient(certificate, presented?.ChainPolicy.ExtraStore ?? []);
        options.OnAuthenticateAsServer = (_, handshake) =>
        {
            var server = (SslServerAuthenticationOptions)handshake.SslServerAuthenticationOptions;
            server.ServerCertificate = null;
            server.ServerCertificateSelectionCallback = null;
            server.ServerCertificateContext = Current.Context;
            server.CertificateChainPolicy = Current.NewPolicy();
            server.AllowTlsResume = false;
        };
        options.OnAuthenticateAsClient = (_, handshake) =>
        {
            var client = (SslClientAuthenticationOptions)handshake.SslClientAuthenticationOptions;
            client.TargetHost = "gridcv";
            client.ClientCertificates = null;
            client.ClientCertificateContext = Current.Context;
            client.CertificateChainPolicy = Current.NewPolicy();
            client.AllowTlsResume = false;
        };
    }

    private Loaded Load(Loaded? known)
    {
        string Read(string name) => File.ReadAllText(Path.Combine(_folder, name));

        try
        {
            var files = new PemFiles(Read(AuthorityFile), Read(CertificateFile), Read(KeyFile));
            if (files == known?.Files)
            {
                return known;
            }

            var credentials = new TlsCredentials(files.Authorities, files.Chain, files.Key);
            if (!credentials.HasAuthorities)
            {
                throw Unusable($"{AuthorityFile} holds no certificate.");
            }

            return DateTimeOffset.UtcNow <= credentials.Expires
                ? new Loaded(files, credentials)
                : throw Unusable($"{CertificateFile} or its issuer expired on {credentials.Expires:u}.");
        }
        catch (Exception fault)
            when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw Unusable(fault.Message);
        }
    }

    private void CheckFitForSilo(TlsCredentials credentials)
    {
        if (!credentials.IsFitForSilo)
        {
            throw Unusable(
                $"a silo needs a {CertificateFile} for both server and client use that is not read-only. Any "
                + $"intermediates must follow it in that file, and lead to a root certificate in {AuthorityFile}.");
        }
    }

    private InputException Unusable(string cause) => new(
        $"The TLS folder {_folder} cannot be used: {cause} It should hold {AuthorityFile}, {CertificateFile} "
        + $"and {KeyFile} in PEM form, as `gridcv certs` writes them.");

    private sealed record PemFiles(string Authorities, string Chain, string Key);

    private sealed record Loaded(PemFiles Files, TlsCredentials Credentials);
}
