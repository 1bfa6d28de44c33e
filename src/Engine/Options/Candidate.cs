using System.Text.Json.Serialization;

namespace GridCV.Engine;

/// <summary>The size of the core that a stream is compressed to.</summary>
/// <param name="P1">The rank of the rows.</param>
/// <param name="P2">The rank of the columns.</param>
/// <param name="P3">The rank of time.</param>
public readonly record struct Ranks(int P1, int P2, int P3)
{
    /// <summary>Stands for ranks that each fit chooses by the fraction of variance explained.</summary>
    internal static Ranks ByVariance => default;

    internal int Features => P1 * P2 * P3;

    /// <summary>The ranks as <c>(P1,P2,P3)</c>.</summary>
    public override string ToString() => $"({P1},{P2},{P3})";
}

/// <summary>One point of the grid.</summary>
/// <param name="Alpha">
/// The weight of the frames against the lives: 1 is unsupervised, 0 is as supervised as can be.
/// </param>
/// <param name="Ranks">The size of the core.</param>
/// <param name="Law">The distribution of life.</param>
public readonly record struct Candidate(double Alpha, Ranks Ranks, LifeLaw Law)
{
    /// <summary>What the factors are given of each frame.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public View View { get; init; }
}
