using System.Text;
using GridCV.Cli.Output;
using GridCV.Cli.Parsing;
using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Formats.Output;
using GridCV.Silo.Certificates;
using GridCV.Workflows.Options;
using GridCV.Workflows.Sweeping;

namespace GridCV.Cli.ClusterCommands;

internal sealed class CertsCommand : Subcommand
{
    private const string AuthorityKeyFile = "ca.key";
    private const string ClientFolder = "client";
    private const string ReaderFolder = "reader";

    private static readonly OptionDefinition<string> Out = Define.Location("out", "DIR", "Where to write them");

    public CertsCommand()
        : base("certs", "Make a private CA and certificates for trying a secured cluster.", "gridcv certs --out certs")
    {
        AddOption(Out, required: true);
        SetAction(parsed => Run(ValuesIn(parsed)));
    }

    private static void Write(string folder, PemPair authority, PemPair own)
    {
        AtomicFile.WriteText(Path.Combine(folder, TlsFolder.AuthorityFile), authority.Certificate);
        AtomicFile.WriteText(Path.Combine(folder, TlsFolder.CertificateFile), own.Certificate);
        WriteKey(Path.Combine(folder, TlsFolder.KeyFile), own);
    }

    private static void WriteKey(string path, PemPair pair) =>
        AtomicFile.Write(path, file => file.Write(Encoding.ASCII.GetBytes(pair.Key)), secret: true);

    private static void Run(OptionValues values)
    {
        using var folder = new OutputFolder(values.Require(Out));
        var client = Path.Combine(folder.Path, ClientFolder);
        var reader = Path.Combine(folder.Path, ReaderFolder);
        string[] names =
            [
                TlsFolder.AuthorityFile,
                TlsFolder.CertificateFile,
                TlsFolder.KeyFile,
                AuthorityKeyFile,
                ClientFolder,
                ReaderFolder,
            ];
        if (names.Select(name => Path.Combine(folder.Path, name)).FirstOrDefault(Path.Exists) is { } existing)
        {
            throw new InputException($"{existing} exists, and a cluster may depend on it. Choose another --out.");
        }

        using var authority = new PrivateAuthority(DateTimeOffset.UtcNow);
        WriteKey(Path.Combine(folder.Path, AuthorityKeyFile), authority.Own);
        Write(folder.Path, authority.Own, authority.IssueForSilo());
        Write(client, authority.Own, authority.IssueForClient());
        Write(reader, authority.Own, authority.IssueForReader());
        Terminal.Result(
            $"""
            For silos:    --tls {TextLayout.ShellQuote(folder.Path)}
            For clients:  --tls {TextLayout.ShellQuote(client)}
            To read only: --tls {TextLayout.ShellQuote(reader)}
            They expire on {authority.Expires:yyyy-MM-dd}. Keep {AuthorityKeyFile} away from all: it can admit anyone.
            """);
    }
}
