using System.Net.Sockets;
using System.Security.Authentication;
using Npgsql;
using Polly.Timeout;

namespace GridCV.Silo.Postgres;

/// <summary>Tells an outage, which is worth waiting for, from a fault that somebody must mend.</summary>
internal static class PostgresFaults
{
    /// <summary>
    /// The classes of SQLSTATE for connection faults (a pooler's too), a read-only or timed-out transaction, a
    /// rollback, a lack of resources, a lock, a shutdown or statement time-out, and a system error.
    /// </summary>
    private static readonly string[] TransientClasses = ["08", "25", "40", "53", "55", "57", "58"];

    public static bool IsTransient(Exception fault) => fault switch
    {
        // On a full disk, a new session can end with an internal error, such as "could not write init file".
        PostgresException { SqlState: ['X', 'X', ..] } => EndsSession(fault),

        // A foreign key fails when a deletion races a submission.
        PostgresException { SqlState: var state } =>
            TransientClasses.Contains(state[..2]) || state == PostgresErrorCodes.ForeignKeyViolation,

        // With several hosts Npgsql gives each one's fault, or none if it has recently ruled them all out.
        NpgsqlException { InnerException: AggregateException hosts } =>
            !hosts.InnerExceptions.Any(IsRefusedLogin) && hosts.InnerExceptions.Any(IsTransient),
        NpgsqlException { Message: "No suitable host was found." } => true,
        _ => fault is NpgsqlException { IsTransient: true }
            or SocketException or TimeoutException or TimeoutRejectedException,
    };

    /// <summary>The server would not accept the user, the database's name or the TLS settings.</summary>
    public static bool IsRefusedLogin(Exception fault) => fault switch
    {
        PostgresException { SqlState: var state } => state[..2] is "28" or "3D",
        NpgsqlException { InnerException: AggregateException hosts } => hosts.InnerExceptions.Any(IsRefusedLogin),
        _ => fault is NpgsqlException { InnerException: AuthenticationException },
    };

    /// <summary>The server refused or ended the session, so the fault says nothing about a statement.</summary>
    public static bool EndsSession(Exception fault) =>
        fault is PostgresException { InvariantSeverity: "FATAL" or "PANIC" } || IsRefusedLogin(fault);

    public static bool IsReadOnly(Exception fault) =>
        fault is PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction };

    /// <summary>Creating a table failed for want of a schema that the user may create it in.</summary>
    public static bool LacksSchemaRights(Exception? fault) => fault is PostgresException
    {
        SqlState: PostgresErrorCodes.InsufficientPrivilege or PostgresErrorCodes.InvalidSchemaName,
        Severity: not "FATAL",
    };

    /// <summary>The cause in a few words, without a full stop.</summary>
    public static string Describe(Exception fault) => (fault switch
    {
        PostgresException refusal => refusal.MessageText,
        { InnerException: AggregateException hosts } =>
            string.Join("; ", hosts.InnerExceptions.Select(Describe).Distinct()),
        TimeoutRejectedException or { InnerException: TimeoutException } => "it does not answer",
        _ => fault.GetBaseException().Message,
    }).TrimEnd('.');
}
