using GridCV.Engine;
using GridCV.Server.Http;
using GridCV.Server.Settings;
using Microsoft.AspNetCore.Http;

namespace GridCV.Server.Uploads;

/// <summary>
/// Takes uploads under the server's limits, and deletes each when its request ends, however it ends. Forecasts are
/// limited apart from training data, so that a large training set cannot hold them up.
/// </summary>
internal sealed class UploadReceiver(ScratchSpace scratch, ServerLimits limits) : IDisposable
{
    private const int TrainingReads = 2;
    private static readonly int ForecastReads = 2 * Environment.ProcessorCount;

    private readonly UploadThrottle _training =
        new("upload", ServerKeys.MaxUploadRate, limits.UploadRate, inProgress: 32, TrainingReads);

    private readonly UploadThrottle _forecasts =
        new("forecast", ServerKeys.MaxForecastRate, limits.ForecastRate, inProgress: 512, ForecastReads);

    private long _bytesOnDisk;

    /// <summary>How many of the thread pool's threads the work on uploads can block.</summary>
    public static int MaxBlockedThreads => TrainingReads + ForecastReads;

    /// <summary>Receives the request's form, and does the work on it while its files exist.</summary>
    public async Task<T> ReceiveAsync<T>(HttpContext http, UploadForm form, Func<Upload, Task<T>> work)
    {
        var throttle = form == UploadForm.Predict || form == UploadForm.Plan ? _forecasts : _training;
        using var admitted = throttle.Admit();
        using var body = new MultipartBody(http, limits);
        var reserved = 0L;
        try
        {
            using var folder = scratch.CreateFolder();
            var upload = await new UploadReader(form, folder.Path, limits, Reserve).ReadAsync(body);
            using var turn = await throttle.WaitToComputeAsync(http.RequestAborted);
            return await WithPathsHiddenAsync(upload, work);
        }
        finally
        {
            Interlocked.Add(ref _bytesOnDisk, -reserved);
        }

        void Reserve(int bytes)
        {
            reserved += bytes;
            if (Interlocked.Add(ref _bytesOnDisk, bytes) > limits.DiskBytes)
            {
                throw RequestException.TooMany(
                    $"The uploads in progress fill the {limits.DiskBytes >> 20:N0} MB that the server keeps for them. "
                        + "Try again in a moment.",
                    TimeSpan.FromSeconds(10));
            }
        }
    }

    public void Dispose()
    {
        _training.Dispose();
        _forecasts.Dispose();
    }

    private static async Task<T> WithPathsHiddenAsync<T>(Upload upload, Func<Upload, Task<T>> work)
    {
        try
        {
            return await work(upload);
        }
        catch (InputException fault)
        {
            throw new InputException(upload.HidePaths(fault.Template), fault);
        }
    }
}
