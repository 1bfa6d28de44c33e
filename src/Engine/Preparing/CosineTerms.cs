using System.Runtime.CompilerServices;
using GridCV.Engine.Numerics;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Preparing;

/// <summary>The lowest terms of an image's discrete cosine transform. They are few enough to be whitened.</summary>
internal sealed record CosineTerms(int Rows, int Columns) : ImageView(Rows, Columns)
{
    /// <summary>The terms along each side of an image, and along a frame of one row or column.</summary>
    private const int PerSide = 10, AlongLine = 64;

    private static readonly ConditionalWeakTable<Asset, Asset> Cached = [];

    private FrameProjector Projector => field ??= new(CosinesOf(Rows), CosinesOf(Columns));

    public override int Size() => TermsOf(Rows) * TermsOf(Columns);

    protected override ConditionalWeakTable<Asset, Asset> Known() => Cached;

    protected override void Reduce(ReadOnlySpan<double> image, Span<double> numbers) =>
        Projector.Project(image, numbers);

    private int TermsOf(int side) => Math.Min(side, Math.Min(Rows, Columns) == 1 ? AlongLine : PerSide);

    /// <summary>The orthonormal basis of the DCT-II.</summary>
    private Factor CosinesOf(int side)
    {
        var cosines = new Factor(side, TermsOf(side));
        for (var i = 0; i < side; i++)
        {
            for (var k = 0; k < cosines.Rank; k++)
            {
                cosines.Row(i)[k] = Math.Sqrt((k == 0 ? 1.0 : 2) / side) * Math.Cos(Math.PI * k * (i + 0.5) / side);
            }
        }

        return cosines;
    }
}
