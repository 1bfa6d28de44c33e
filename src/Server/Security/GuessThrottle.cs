using System.Net;
using System.Net.Sockets;
using GridCV.Server.Http;

namespace GridCV.Server.Security;

/// <summary>
/// Slows the guessing of tokens, with a leaky bucket for each address. A right token waits as long as a wrong one
/// would, or else the lack of a quick answer would tell the guesser enough.
/// </summary>
internal sealed class GuessThrottle(TimeProvider time)
{
    public const int FreeGuesses = 10;
    public const int WaitingGuesses = 10;
    public static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    /// <summary>Bounds the memory. Further addresses share one bucket.</summary>
    private const int MaxAddresses = 10_000;

    /// <summary>A program that repeats an old token is not guessing, so this many wrong ones count only once.</summary>
    private const int Remembered = 16;

    private readonly Dictionary<IPAddress, Bucket> _buckets = [];
    private readonly long _started = time.GetTimestamp();
    private readonly Lock _gate = new();

    /// <summary>Counts a token or a cookie, and gives the time that its answer must wait.</summary>
    /// <exception cref="RequestException">Too many are waiting.</exception>
    public TimeSpan Count(IPAddress? address, string presented, bool isRight)
    {
        lock (_gate)
        {
            var now = time.GetElapsedTime(_started);
            if (Find(NetworkOf(address ?? IPAddress.None), now, add: !isRight) is not { } bucket)
            {
                return TimeSpan.Zero;
            }

            var level = bucket.Empty > now ? bucket.Empty - now : TimeSpan.Zero;
            var wait = level - ((FreeGuesses - 1) * Interval);
            if (wait > WaitingGuesses * Interval)
            {
                throw RequestException.TooMany(
                    "Too many wrong tokens have come from this address. Try again in a moment.",
                    WaitingGuesses * Interval);
            }

            if (!isRight && bucket.IsNew(presented))
            {
                bucket.Empty = now + level + Interval;
            }

            return wait > TimeSpan.Zero ? wait : TimeSpan.Zero;
        }
    }

    /// <summary>One machine can use any IPv6 address of its /64.</summary>
    private static IPAddress NetworkOf(IPAddress address) => address switch
    {
        { IsIPv4MappedToIPv6: true } => address.MapToIPv4(),
        { AddressFamily: AddressFamily.InterNetworkV6 } => new([.. address.GetAddressBytes()[..8], .. new byte[8]]),
        _ => address,
    };

    private Bucket? Find(IPAddress network, TimeSpan now, bool add)
    {
        if (_buckets.Count >= MaxAddresses && !_buckets.ContainsKey(network))
        {
            foreach (var idle in _buckets.Where(entry => entry.Value.Empty <= now))
            {
                _buckets.Remove(idle.Key);
            }

            network = _buckets.Count >= MaxAddresses ? IPAddress.None : network;
        }

        if (add)
        {
            _buckets.TryAdd(network, new Bucket());
        }

        return _buckets.GetValueOrDefault(network);
    }

    private sealed class Bucket
    {
        private readonly HashSet<int> _seen = [];

        /// <summary>When the guesses so far will have leaked away.</summary>
        public TimeSpan Empty { get; set; }

        /// <summary>Hash codes are seeded anew in each process, so a caller cannot choose collisions.</summary>
        public bool IsNew(string presented)
        {
            if (_seen.Count > Remembered)
            {
                _seen.Clear();
            }

            return _seen.Add(presented.GetHashCode(StringComparison.Ordinal));
        }
    }
}
