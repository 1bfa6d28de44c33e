using System.Numerics;
using System.Runtime.CompilerServices;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;

namespace GridCV.Engine.Regression;

/// <summary>
/// The losses of a <see cref="TruncatedSample"/> under one law, at its responses and at its entries. Those of places
/// that are not members are zero. It lives in scratch memory.
/// </summary>
internal readonly ref struct SampleLosses
{
    /// <summary>A standardised entry below this has no effect on any of the laws.</summary>
    private const double FarBelow = -40;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SampleLosses(TruncatedSample sample, ReadOnlySpan<Lanes> index, IndexLaw law)
    {
        InverseScales = Scratch.Take(sample.Batches).Span;
        Z = Scratch.Take(sample.Batches).Span;
        EntryZ = Scratch.Take(sample.Batches).Span;
        Span<Native> inverseScales = InverseScales.AsNative(), z = Z.AsNative(), entryZ = EntryZ.AsNative();
        var indexes = index.AsNative();
        if (law.ScaleSlope == 0)
        {
            inverseScales.Fill(law.InverseScales(Native.Zero));
        }

        for (var i = 0; law.ScaleSlope != 0 && i < z.Length; i++)
        {
            inverseScales[i] = law.InverseScales(indexes[i]);
        }

        var members = sample.Members.AsNative();
        var responses = sample.Responses.AsNative();
        var entries = sample.Entries.AsNative();
        var far = new Native(FarBelow);
        for (var i = 0; i < z.Length; i++)
        {
            var isMember = Vector.Equals(members[i], Native.One);
            var locations = law.Locations(indexes[i]);
            z[i] = Vector.ConditionalSelect(isMember, (responses[i] - locations) * inverseScales[i], far);
            entryZ[i] = Vector.ConditionalSelect(
                isMember, Vector.MaxNative((entries[i] - locations) * inverseScales[i], far), far);
        }

        AtResponse = new LaneLosses(sample.Law, Z, sample.Failed);
        AtEntry = new LaneLosses(sample.Law, EntryZ, Scratch.Zeros(sample.Batches).Span);
    }

    public Span<Lanes> InverseScales { get; }

    /// <summary>The standardised responses.</summary>
    public Span<Lanes> Z { get; }

    /// <summary>The standardised entries.</summary>
    public Span<Lanes> EntryZ { get; }

    public LaneLosses AtResponse { get; }

    public LaneLosses AtEntry { get; }
}
