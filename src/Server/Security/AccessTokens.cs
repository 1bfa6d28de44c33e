using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using GridCV.Server.Http;

namespace GridCV.Server.Security;

/// <summary>Checks tokens, and the sessions that stand for them in a browser.</summary>
/// <remarks>
/// A session is its expiry time with an HMAC of that time under the token. So it does not reveal the token, every
/// server with the same token accepts it, and changing the token ends it.
/// </remarks>
internal sealed class AccessTokens
{
    public static readonly TimeSpan SessionLifetime = TimeSpan.FromDays(7);

    private readonly Dictionary<Access, byte[]> _digests = [];
    private readonly TimeProvider _time;

    public AccessTokens(string? token, string? readToken, TimeProvider time)
    {
        _time = time;
        if (token is not null)
        {
            _digests[Access.Write] = Digest(token);
        }

        if (readToken is not null)
        {
            _digests[Access.Read] = Digest(readToken);
        }
    }

    /// <summary>192 random bits.</summary>
    public static string NewToken() => RandomNumberGenerator.GetHexString(48, lowercase: true);

    /// <summary>What a token allows. Digests are compared, so the time does not even reveal the length.</summary>
    public Access CheckToken(string token) => Match(Digest(token), digest => digest);

    public string NewSession(Access access)
    {
        var expires = (_time.GetUtcNow() + SessionLifetime).ToUnixTimeSeconds();
        return $"{expires}.{Signature(_digests[access], expires)}";
    }

    public Access CheckSession(string session) =>
        session.Split('.') is [var time, var signature]
        && long.TryParse(time, NumberStyles.None, CultureInfo.InvariantCulture, out var expires)
        && expires > _time.GetUtcNow().ToUnixTimeSeconds()
            ? Match(Digest(signature), digest => Digest(Signature(digest, expires)))
            : Access.Public;

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static string Signature(byte[] key, long expires) =>
        Convert.ToHexStringLower(HMACSHA256.HashData(key, Encoding.UTF8.GetBytes($"GridCV session until {expires}")));

    private Access Match(byte[] presented, Func<byte[], byte[]> expected)
    {
        var granted = Access.Public;
        foreach (var (access, digest) in _digests)
        {
            if (CryptographicOperations.FixedTimeEquals(presented, expected(digest)))
            {
                granted = access;
            }
        }

        return granted;
    }
}
