namespace GridCV.Engine.Options;

/// <summary>
/// Everything that differs between the protocols. Other code asks this, and does not test the protocol.
/// </summary>
/// <param name="UsesWholeStreams">
/// Whether one regression is fitted to whole streams and scored on them. Otherwise a forecast is made at an age, from
/// the frames up to that age, and is conditioned on the asset having reached it.
/// </param>
/// <param name="CleansStreams">Whether streams are scaled and screened before the fit.</param>
/// <param name="ErrorMetric">The default metric when every asset has failed.</param>
internal sealed record ProtocolRules(bool UsesWholeStreams, bool CleansStreams, Metric ErrorMetric)
{
    private static readonly ProtocolRules Live = new(UsesWholeStreams: false, CleansStreams: true, Metric.Mean);
    private static readonly ProtocolRules Paper = new(UsesWholeStreams: true, CleansStreams: false, Metric.Median);

    /// <summary>
    /// Whether alpha is refined beside any winner at 0 or 1, as in the paper, even one that only tied.
    /// </summary>
    public bool RefinesTies => UsesWholeStreams;

    public static ProtocolRules Of(Protocol protocol) => protocol == Protocol.Paper ? Paper : Live;

    /// <summary>
    /// The fractions of their length at which held-out streams are cut, given those that were asked for.
    /// </summary>
    public IReadOnlyList<double> ScoreAt(IReadOnlyList<double> fractions) => UsesWholeStreams ? [1] : fractions;
}
