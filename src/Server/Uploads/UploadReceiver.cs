using GridCV.Engine;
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
        new("upload", ServerKeys.MaxUploadRate, limits.UploadRate, inProgress: 32, TrainingReads, limits.DiskBytes);

    private readonly UploadThrottle _forecasts = new(
        "forecast", ServerKeys.MaxForecastRate, limits.ForecastRate, inProgress: 512, ForecastReads, limits.DiskBytes);

    /// <summary>How many of the thread pool's threads the work on uploads can block.</summary>
    public static int MaxBlockedThreads => TrainingReads + ForecastReads;

    /// <summary>Receives the request's form, and does the work on it while its files exist.</summary>
    public async Task<T> ReceiveAsync<T>(HttpContext http, UploadForm form, Func<Upload, Task<T>> work)
    {
        var throttle = form == UploadForm.Predict || form == UploadForm.Plan ? _forecasts : _training;
        using var admitted = throttle.Admit();
        using var body = new MultipartBody(http, limits);
        scratch.CheckRoom(http.Request.ContentLength ?? 0);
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
            throttle.ReleaseBytes(reserved);
        }

        void Reserve(int bytes)
        {
            throttle.ReserveBytes(bytes);
            reserved += bytes;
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
