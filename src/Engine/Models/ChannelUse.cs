namespace GridCV.Engine;

/// <summary>Which of a table's channels a model takes.</summary>
/// <param name="Used">Those that any of its members takes, the largest share first.</param>
/// <param name="Ignored">Those that never changed, or showed no relation to failure. New data may lack them.</param>
public sealed record ChannelUse(IReadOnlyList<ChannelShare> Used, IReadOnlyList<string> Ignored);

/// <summary>A channel that a model takes.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Share">
/// Its share of the differences between the forecasts for assets of one age. The shares add up to 1, unless no forecast
/// follows any channel. Channels that move together divide their share.
/// </param>
public sealed record ChannelShare(string Name, double Share);
