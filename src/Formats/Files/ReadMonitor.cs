namespace GridCV.Formats.Files;

/// <summary>Reports the progress of one read, and stops it when it is cancelled. Thread-safe.</summary>
internal sealed class ReadMonitor(IProgress<ReadProgress>? progress, CancellationToken cancellationToken)
{
    private const long BytesBetweenReports = 4 << 20;

    private readonly Lock _gate = new();
    private readonly HashSet<string> _paths = [];
    private long _bytes;
    private long _nextReport;

    /// <summary>The same stream, with each read counted and checked for cancellation.</summary>
    public Stream Watch(Stream stream, string path) =>
        progress is null && !cancellationToken.CanBeCanceled ? stream : new WatchedStream(stream, path, this);

    private void Count(string path, int bytes)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (progress is null)
        {
            return;
        }

        // Reports are made under the lock, so that their counts never go down.
        lock (_gate)
        {
            _bytes += bytes;
            if (_paths.Add(path) || _bytes >= _nextReport)
            {
                _nextReport = _bytes + BytesBetweenReports;
                progress.Report(new ReadProgress(path, _paths.Count, _bytes));
            }
        }
    }

    private sealed class WatchedStream(Stream inner, string path, ReadMonitor monitor) : ForwardStream
    {
        public override bool CanSeek => inner.CanSeek;

        public override long Length => inner.Length;

        public override long Position
        {
            get => inner.Position;
            set => inner.Position = value;
        }

        public override long Seek(long offset, SeekOrigin origin) => inner.Seek(offset, origin);

        public override int Read(Span<byte> buffer)
        {
            var count = inner.Read(buffer);
            monitor.Count(path, count);
            return count;
        }

        protected override void Dispose(bool disposing)
        {
            inner.Dispose();
            base.Dispose(disposing);
        }
    }
}
