namespace GridCV.Formats.Context;

/// <summary>
/// How the data wrote its dates. The dates of logs and lives are read the same way where they can be.
/// </summary>
/// <param name="Order">The order of their parts; null if it made no difference.</param>
/// <param name="Zone">The name of the zone that they were read in, if any.</param>
/// <param name="OffsetAt">The offset from UTC at a time; null if it is not known.</param>
internal sealed record DateStyle(DateOrder? Order, string? Zone, Func<double, TimeSpan>? OffsetAt);
