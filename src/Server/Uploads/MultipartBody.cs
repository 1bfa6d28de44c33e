using System.Buffers;
using GridCV.Engine;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Net.Http.Headers;

namespace GridCV.Server.Uploads;

/// <summary>A part of a multipart form. Only a file has a file name.</summary>
internal sealed record FormPart(string Field, string? FileName, Stream Content);

/// <summary>Reads a multipart form as it arrives, and turns each way that it can go wrong into a refusal.</summary>
internal sealed class MultipartBody : IDisposable
{
    private const int BufferSize = 1 << 16;
    private const int MaxBoundaryLength = 70;

    private readonly MultipartReader _reader;
    private readonly ServerLimits _limits;
    private readonly CancellationToken _aborted;
    private readonly CancellationTokenSource _idle;

    /// <exception cref="RequestException">The body is no multipart form, or says that it is too large.</exception>
    public MultipartBody(HttpContext http, ServerLimits limits)
    {
        _limits = limits;
        if (http.Request.ContentLength > limits.UploadBytes)
        {
            throw TooLarge();
        }

        if (!MediaTypeHeaderValue.TryParse(http.Request.ContentType, out var type)
            || !type.MediaType.Equals("multipart/form-data", StringComparison.OrdinalIgnoreCase)
            || HeaderUtilities.RemoveQuotes(type.Boundary) is not { Length: > 0 and <= MaxBoundaryLength } boundary)
        {
            throw new RequestException(
                StatusCodes.Status415UnsupportedMediaType,
                "Send the files as multipart/form-data, as `curl -F data=@fleet.csv` does.");
        }

        // The reader's own buffer is small, so a large upload gets a larger one. A small one is spared its cost.
        _reader = new MultipartReader(
            boundary.ToString(), http.Request.Body, http.Request.ContentLength < 16 * BufferSize ? 4096 : BufferSize);
        _aborted = http.RequestAborted;
        _idle = CancellationTokenSource.CreateLinkedTokenSource(_aborted);
    }

    /// <summary>The next part; null after the last.</summary>
    public async Task<FormPart?> NextAsync()
    {
        if (await ReceiveAsync(token => new ValueTask<MultipartSection?>(_reader.ReadNextSectionAsync(token)))
            is not { } section)
        {
            return null;
        }

        if (!ContentDispositionHeaderValue.TryParse(section.ContentDisposition, out var header)
            || header.Name.Length == 0)
        {
            throw new InputException("Each part of the form needs a Content-Disposition header with its field's name.");
        }

        var fileName = header.FileNameStar.HasValue ? header.FileNameStar : header.FileName;
        return new FormPart(
            HeaderUtilities.RemoveQuotes(header.Name).ToString(),
            HeaderUtilities.RemoveQuotes(fileName).Value,
            section.Body);
    }

    /// <summary>Passes a part's content on, a piece at a time.</summary>
    public async Task CopyAsync(FormPart part, Action<ReadOnlySpan<byte>> write)
    {
        using var buffer = MemoryPool<byte>.Shared.Rent(BufferSize);
        while (await ReceiveAsync(token => part.Content.ReadAsync(buffer.Memory, token)) is > 0 and var count)
        {
            write(buffer.Memory.Span[..count]);
        }
    }

    public void Dispose() => _idle.Dispose();

    private async ValueTask<T> ReceiveAsync<T>(Func<CancellationToken, ValueTask<T>> read)
    {
        try
        {
            _idle.CancelAfter(_limits.IdleTimeout);
            return await read(_idle.Token);
        }
        catch (BadHttpRequestException fault) when (fault.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw TooLarge();
        }
        catch (Exception fault) when (!_aborted.IsCancellationRequested && fault
            is OperationCanceledException
                or BadHttpRequestException { StatusCode: StatusCodes.Status408RequestTimeout })
        {
            throw new RequestException(StatusCodes.Status408RequestTimeout, "The upload stalled. Send it again.");
        }
        catch (Exception fault) when (fault is IOException or InvalidDataException)
        {
            throw new InputException("The upload was cut off, or is not a well-formed form. Send it again.", fault);
        }
    }

    private RequestException TooLarge() => RequestException.TooLarge(
        $"An upload may take {_limits.UploadMegabytes:N0} MB. Compress the data, or start the server with a higher "
        + $"{ServerKeys.MaxUploadMb}.");
}
