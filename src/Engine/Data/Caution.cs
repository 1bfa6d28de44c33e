namespace GridCV.Engine.Data;

/// <summary>A reason for doubting some records or a model: what was found, and what it means or what to do.</summary>
/// <param name="Finding">One sentence.</param>
/// <param name="Advice">Where it was found, and what settles it.</param>
/// <param name="IsLeak">Whether the data holds what is known only after a failure, which flatters a model.</param>
internal sealed record Caution(string Finding, string Advice, bool IsLeak = false)
{
    public override string ToString() => $"{Finding} {Advice}";
}
