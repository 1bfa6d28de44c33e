using System.Runtime.Intrinsics;
using GridCV.Engine.Caching;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;

namespace GridCV.Engine.Baselines;

/// <summary>
/// Tensor completion by parallel matrix factorisation (Xu, Hao, Yin and Su, 2013). Every unfolding of the tensor gets
/// a low-rank fit, and each missing entry becomes the mean of those fits. Ranks grow from 1 whenever a fit stalls.
/// The unfoldings have equal weights: weighting them by fit would favour one that only reproduces the imputed values.
/// </summary>
internal sealed class Tmac
{
    private const int MaxRank = 4;
    private const int MaxIterations = 300;

    /// <summary>An unfolding gains a rank when an iteration lowers its error by less than this fraction.</summary>
    private const double StallTolerance = 1e-3;

    private const double Tolerance = 1e-4;

    private readonly BuildContext _context;
    private readonly int _frames;
    private readonly Unfolding[] _unfoldings;
    private readonly double[] _frameMeans;

    /// <summary>Learns the factors while completing the training streams.</summary>
    public Tmac(PackedStreams training, BuildContext context, CancellationToken cancellationToken)
    {
        _frames = training.Layout.LastFrame;
        var pixels = training.Pixels;
        _context = context;
        _frameMeans = Means(training);

        // In the two image unfoldings a missing frame is a run of wholly missing columns, about which a low-rank fit
        // knows nothing. So those unfoldings are used only when there are holes.
        Mode[] image = training.HasHoles ? [training.RowMode(_frames), training.ColumnMode(_frames)] : [];
        Mode[] modes = [.. image, new Mode(1, _frames, pixels), new Mode(1, _frames * pixels, 1)];
        var random = new SeededRandom(0);
        _unfoldings = [.. modes.Where(mode => mode.Size > 1)
            .Select(mode => new Unfolding(mode, Math.Min(training.Layout.Count - 1, mode.Size - 1), random))];
        Completed = Complete(training, learn: true, cancellationToken);
    }

    public StoredStreams Completed { get; }

    /// <summary>
    /// Completes other streams with the factors fixed, so that held-out data does not leak into them.
    /// </summary>
    public StoredStreams Complete(PackedStreams streams, CancellationToken cancellationToken) =>
        Complete(streams, learn: false, cancellationToken);

    /// <summary>The mean of each entry over the assets that observed it.</summary>
    private static double[] Means(PackedStreams streams)
    {
        using var scope = Scratch.Open();
        var layout = streams.Layout;
        var pixels = streams.Pixels;
        var sums = Scratch.Zeros(layout.LastFrame * pixels);
        var counts = Scratch.Zeros(layout.LastFrame * pixels);
        var mask = Scratch.Take(pixels).Span;
        for (var batch = 0; batch < layout.Batches; batch++)
        {
            using var batchScope = Scratch.Open();
            var loaded = streams.Load(batch);
            for (var slot = 0; slot < layout.Frames(batch).Length; slot++)
            {
                using var inner = Scratch.Open();
                loaded.Mask(batch, slot, mask);
                Vectors.AddScaled(Lanes.One, mask, counts.Part(layout.Frames(batch)[slot] - 1, pixels));
                Vectors.AddScaled(
                    Lanes.One, loaded.Read(batch, slot), sums.Part(layout.Frames(batch)[slot] - 1, pixels));
            }
        }

        return [.. Vectors.SumLanes(sums.Span).ToArray()
            .Zip(Vectors.SumLanes(counts.Span).ToArray(), (sum, count) => sum / Math.Max(count, 1))];
    }

    private StoredStreams Complete(PackedStreams streams, bool learn, CancellationToken cancellationToken)
    {
        var dense = new StoredStreams(streams.Layout.WithoutGaps(_frames), streams.Rows, streams.Columns, _context);
        for (var batch = 0; batch < dense.Layout.Batches; batch++)
        {
            var values = dense.Values(batch);
            for (var i = 0; i < values.Length; i++)
            {
                values[i] = dense.Layout.Observed(batch)[0] * _frameMeans[i];
            }

            RestoreObserved(streams, batch, values);
        }

        foreach (var unfolding in learn ? _unfoldings : [])
        {
            unfolding.Initialize(dense);
        }

        var previous = double.PositiveInfinity;
        for (var iteration = 0; iteration < MaxIterations && _unfoldings.Length > 0; iteration++)
        {
            cancellationToken.ThrowIfCancellationRequested();
            var error = Iterate(streams, dense, learn);
            if (!Array.Exists(_unfoldings, unfolding => learn && unfolding.CanGrow)
                && previous - error <= Tolerance * error)
            {
                break;
            }

            previous = error;
        }

        return dense;
    }

    /// <summary>Returns the sum of the unfoldings' squared errors.</summary>
    private double Iterate(PackedStreams streams, StoredStreams dense, bool learn)
    {
        using var scope = Scratch.Open();
        var sumOfSquares = dense.SumOfSquares();
        var sums = Array.ConvertAll(_unfoldings, unfolding => Scratch.Zeros(unfolding.Factor.Values.Length));
        var weighted =
            Array.ConvertAll(_unfoldings, u => Array.ConvertAll(u.Factor.Values, value => value / _unfoldings.Length));
        var reduced = Array.ConvertAll(_unfoldings, u => Scratch.Take(u.Mode.Resized(u.Factor.Rank).Length));
        var errors = Array.ConvertAll(_unfoldings, _ => sumOfSquares);
        for (var batch = 0; batch < dense.Layout.Batches; batch++)
        {
            var values = dense.Values(batch);
            for (var n = 0; n < _unfoldings.Length; n++)
            {
                var mode = _unfoldings[n].Mode;
                var factor = _unfoldings[n].Factor;
                mode.Reduce<double>(values, factor.Values, factor.Rank, reduced[n].Span);
                mode.Cross(values, reduced[n].Span, factor.Rank, sums[n].Span);
                errors[n] -= Vector512.Sum(Vectors.Dot(reduced[n].Span, reduced[n].Span));
            }

            for (var n = 0; n < _unfoldings.Length; n++)
            {
                _unfoldings[n].Mode.Expand<double>(
                    reduced[n].Span, weighted[n], _unfoldings[n].Factor.Rank, values, add: n > 0);
            }

            RestoreObserved(streams, batch, values);
        }

        for (var n = 0; learn && n < _unfoldings.Length; n++)
        {
            _unfoldings[n].Update(sums[n].Span, Math.Sqrt(Math.Max(errors[n], 0)));
        }

        return errors.Sum();
    }

    /// <summary>Puts the observed values back.</summary>
    private void RestoreObserved(PackedStreams streams, int batch, Span<Lanes> dense)
    {
        using var scope = Scratch.Open();
        var frames = streams.Layout.Frames(batch);
        var mask = Scratch.Take(streams.Pixels).Span;
        var loaded = streams.Load(batch);
        for (var slot = 0; slot < frames.Length && frames[slot] <= _frames; slot++)
        {
            using var inner = Scratch.Open();
            loaded.Mask(batch, slot, mask);
            var observed = loaded.Read(batch, slot);
            var frame = dense.Slice((frames[slot] - 1) * mask.Length, mask.Length);
            for (var i = 0; i < mask.Length; i++)
            {
                frame[i] = (frame[i] * (Lanes.One - mask[i])) + observed[i];
            }
        }
    }

    /// <summary>
    /// One unfolding's factor, kept orthonormal, so that its fit is the projection of the tensor onto it.
    /// </summary>
    private sealed class Unfolding(Mode mode, int fullRank, SeededRandom random)
    {
        private double _error = double.PositiveInfinity;

        public Mode Mode => mode;

        public Factor Factor { get; private set; } = new(mode.Size, 1);

        public bool CanGrow => Factor.Rank < Math.Min(MaxRank, fullRank);

        public void Initialize(StoredStreams dense) =>
            Factor = Spectrum.Of(Mpca.ScatterOf(dense, mode), mode.Size, 1).Directions;

        /// <summary>
        /// The alternating least-squares step, which for an orthonormal factor is one step of subspace iteration.
        /// </summary>
        public void Update(ReadOnlySpan<Lanes> scatterTimesFactor, double error)
        {
            var next = new Factor(mode.Size, Factor.Rank + (CanGrow && error >= (1 - StallTolerance) * _error ? 1 : 0));
            for (var i = 0; i < mode.Size; i++)
            {
                next.Row(i)[^1] = random.NextNormal();
                Vectors.SumLanes(scatterTimesFactor.Slice(i * Factor.Rank, Factor.Rank), next.Row(i));
            }

            next.Orthonormalize(new double[next.Rank * next.Rank]);
            Factor = next;
            _error = error;
        }
    }
}
