using GridCV.Engine;

namespace GridCV.Formats.Messages;

/// <summary>The flags of a prediction, one by one and in words.</summary>
internal static class FlagWords
{
    private static readonly Warnings[] All = Enum.GetValues<Warnings>();

    public static IEnumerable<Warnings> Each(Warnings flags) => All.Where(flag => (flags & flag) != 0);

    /// <summary>How many predictions carry each flag, in the flags' order.</summary>
    public static IEnumerable<KeyValuePair<Warnings, int>> Counts(IEnumerable<Prediction> predictions) =>
        predictions.SelectMany(row => Each(row.Flags)).CountBy(flag => flag).OrderBy(pair => pair.Key);

    public static string Meaning(Warnings flag) => flag switch
    {
        Warnings.Older => "few training assets lived as long",
        Warnings.Unlike => "far from anything in training, so the interval is wider",
        Warnings.Jump => "the newest frame is a glitch or a sudden change",
        Warnings.Unconverged => "the regression did not converge",
        Warnings.Beyond =>
            "the median life is past what the training failures can vouch for, so go by the near-term risk",
        Warnings.Younger => "no training asset was watched at so young an age",
        Warnings.Partial => "channels or many frames are missing, so the interval is wider",
        Warnings.Silent => "there are no readings, so the forecast is from the age alone",
        Warnings.Stale => "the newest reading is much older than the fleet's, so check that it is still running",
        Warnings.Unknown => "an attribute or a log that the model uses is missing, or has a value that it never saw",
        _ => "treat with care",
    };
}
