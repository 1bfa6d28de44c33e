using GridCV.Contracts.Transport;
using GridCV.Engine;
using GridCV.Grains.Infrastructure;
using Microsoft.Extensions.Logging;

namespace GridCV.Silo.Hosting;

/// <summary>
/// Polls the TLS folder for renewed files, and reports when the certificate in use expires. Polling also sees the swap
/// of a symbolic link by which Kubernetes updates a secret, which file notifications miss.
/// </summary>
internal sealed class CertificateMonitor(
    TlsFolder tls, Readiness readiness, SiloMetrics metrics, TimeProvider time, ILogger<CertificateMonitor> logger)
{
    private static readonly TimeSpan Period = TimeSpan.FromSeconds(2);

    private string? _lastRefusal;

    private TimeSpan TimeLeft => tls.Current.Expires - time.GetUtcNow();

    public async Task RunAsync(CancellationToken stop)
    {
        metrics.Gauge(
            "gridcv.tls.expiry.seconds",
            () => (long)TimeLeft.TotalSeconds,
            "The time until the certificate in use, or one of its issuers, expires.");
        using var timer = new PeriodicTimer(Period, time);
        while (await timer.WaitForNextTickAsync(stop))
        {
            Reload();
            CheckExpiry();
        }
    }

    private void Reload()
    {
        try
        {
            if (tls.Reload(PeerKind.Silo))
            {
                logger.CertificateReloaded(tls.Current.Expires);
            }

            _lastRefusal = null;
        }
        catch (InputException fault)
        {
            if (fault.Message != _lastRefusal)
            {
                logger.CertificateRefused(fault.Message);
            }

            _lastRefusal = fault.Message;
        }
    }

    private void CheckExpiry()
    {
        var hasExpired = TimeLeft < TimeSpan.Zero;
        if (hasExpired && readiness.CertificateProblem is null)
        {
            logger.CertificateExpired(tls.Current.Expires);
        }

        readiness.CertificateProblem = hasExpired ? "its certificate has expired" : null;
    }
}
