using System.Buffers;
using System.Buffers.Binary;
using System.IO.Pipelines;
using GridCV.Contracts.Interfaces;
using GridCV.Contracts.Transport;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.Logging;
using Orleans.Connections.Security;
using Orleans.Serialization;
using Orleans.Serialization.Invocation;

namespace GridCV.Silo.Certificates;

/// <summary>
/// Connection middleware that lets a client with a read-only certificate make only read-only calls. It closes the
/// connection at any other message.
/// </summary>
/// <remarks>
/// A grain call filter cannot do this, because a call does not say which connection it came by, and its sender is
/// whatever the client claims. So this reads Orleans' framing: a preamble after its 32-bit length, and then messages,
/// each with the lengths of its header and its body, and then those two.
/// </remarks>
internal sealed partial class ReadOnlyGateway(Serializer serializer, ILogger<ReadOnlyGateway> logger)
{
    /// <summary>A read-only call has only a few short arguments.</summary>
    private const int MaxPartLength = 64 << 10;

    public async Task RunAsync(ConnectionContext connection, ConnectionDelegate next)
    {
        var certificate = connection.Features.Get<ITlsConnectionFeature>()!.RemoteCertificate!;
        if (!TlsCredentials.IsReadOnly(certificate))
        {
            await next(connection);
            return;
        }

        var original = connection.Transport;
        var allowed = new Pipe();
        using var closed = new CancellationTokenSource();
        var filtering =
            FilterAsync(original.Input.AsStream(leaveOpen: true), allowed.Writer, certificate.Subject, closed.Token);
        connection.Transport = new DuplexPipe(allowed.Reader, original.Output);
        try
        {
            await next(connection);
        }
        finally
        {
            await closed.CancelAsync();
            await filtering;
            connection.Transport = original;
        }
    }

    /// <summary>Reads one length, and adds its bytes to the frame.</summary>
    private static async Task<int> ReadLengthAsync(
        Stream input, ArrayBufferWriter<byte> frame, CancellationToken cancellationToken)
    {
        var bytes = await ReadAsync(input, frame, sizeof(int), cancellationToken);
        var length = BinaryPrimitives.ReadInt32LittleEndian(bytes.Span);
        return length is > 0 and <= MaxPartLength
            ? length
            : throw new InvalidDataException($"a message with a part of {length} bytes");
    }

    private static async Task<Memory<byte>> ReadAsync(
        Stream input, ArrayBufferWriter<byte> frame, int length, CancellationToken cancellationToken)
    {
        var bytes = frame.GetMemory(length)[..length];
        await input.ReadExactlyAsync(bytes, cancellationToken);
        frame.Advance(length);
        return bytes;
    }

    [LoggerMessage(110, LogLevel.Warning, "Closed the connection of read-only client {Subject}: {Reason}")]
    private static partial void LogRefusal(ILogger logger, string subject, string reason);

    private async Task FilterAsync(Stream input, PipeWriter output, string subject, CancellationToken closed)
    {
        var frame = new ArrayBufferWriter<byte>();
        try
        {
            var preambleLength = await ReadLengthAsync(input, frame, closed);
            await ReadAsync(input, frame, preambleLength, closed);
            while (true)
            {
                await output.WriteAsync(frame.WrittenMemory, closed);
                frame.ResetWrittenCount();
                var headerLength = await ReadLengthAsync(input, frame, closed);
                var bodyLength = await ReadLengthAsync(input, frame, closed);
                await ReadAsync(input, frame, headerLength, closed);
                CheckBody(await ReadAsync(input, frame, bodyLength, closed));
            }
        }
        catch (Exception fault) when (fault is IOException or OperationCanceledException or ObjectDisposedException)
        {
            // One of the two ends has closed the connection.
        }
        catch (Exception fault)
        {
            LogRefusal(logger, subject, fault.Message);
        }
        finally
        {
            await output.CompleteAsync();
        }
    }

    private void CheckBody(ReadOnlyMemory<byte> body)
    {
        var call = serializer.Deserialize<object>(body) as IInvokable;
        if (call is null || !ReadOnlyCallAttribute.Allows(call))
        {
            throw new InvalidDataException($"{call?.GetMethodName() ?? "Its message"} is not a read-only call.");
        }
    }

    private sealed record DuplexPipe(PipeReader Input, PipeWriter Output) : IDuplexPipe;
}
