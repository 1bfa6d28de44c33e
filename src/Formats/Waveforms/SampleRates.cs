using GridCV.Engine;
using GridCV.Formats.Context;
using GridCV.Formats.Messages;
using GridCV.Formats.Options;

namespace GridCV.Formats.Waveforms;

/// <summary>
/// Holds a dataset and its model to one sample rate. Another is refused and not converted, because the peak and the
/// kurtosis depend on the recorder's bandwidth.
/// </summary>
internal static class SampleRates
{
    /// <summary>Rates this close are the same. Times are often printed with few digits.</summary>
    private const double Tolerance = 0.01;

    /// <summary>The model's rate, else the user's, else the one that the first snapshot states.</summary>
    public static double Choose(Snapshot first, WaveformFile file, ReadContext context)
    {
        var given = context.Options.SampleRate;
        if (context.Training is { } training)
        {
            var trained = training.Number(MetadataKeys.SampleRate) ?? throw file.File.Fault(
                "is read as waveforms, but the model was not trained on waveforms. Give it data like its own, without "
                + $"{ReadKeys.SampleRate}.");
            if (given is null && (file.Rate ?? ByClock(first, file, context)) is null)
            {
                context.Guesses.Add(
                    null, $"the sample rate is taken as {Hertz(trained)}", "the model's is", ReadKeys.SampleRate);
            }

            return given is not { } other || AreSame(other, trained) ? trained : throw new InputException(
                $"{ReadKeys.SampleRate} is {Hertz(other)}, but the model was trained at {Hertz(trained)}. Resample the "
                + "waveforms, or sweep again at their rate.");
        }

        if ((given ?? file.Rate) is { } known)
        {
            return known;
        }

        var timed = ByClock(first, file, context) ?? throw file.File.Fault(
            $"holds waveforms, but not their sample rate. Give it with {ReadKeys.SampleRate}, or give "
            + $"{ReadKeys.Layout} matrix if the numbers are an image.");
        context.Guesses.Add(
            null,
            $"the sample rate is taken as {Hertz(timed)}",
            "a column of times has that step",
            ReadKeys.SampleRate);
        return timed;
    }

    /// <summary>Refuses a snapshot that states another rate. The user may overrule a column of times.</summary>
    public static void Check(double rate, Snapshot snapshot, WaveformFile file, ReadContext context)
    {
        if ((file.Rate ?? ByClock(snapshot, file, context)) is not { } stated || AreSame(stated, rate))
        {
            return;
        }

        if (file.Rate is null && context.Options.SampleRate is not null)
        {
            context.Warn(
                $"The waveforms are read at {Hertz(rate)}, but a column of times in them gives another rate.",
                OptionKey.Spell($"Check {ReadKeys.SampleRate}, and the unit of those times."));
            return;
        }

        var other = context.Training is not null ? "the model was trained at"
            : context.Options.SampleRate is not null ? $"{ReadKeys.SampleRate} is"
            : "the first snapshot has";
        throw file.File.Fault(
            $"has a sample rate of {Hertz(stated)}, but {other} {Hertz(rate)}. All waveforms must have one rate: "
            + "resample them, or move this one away.");
    }

    private static double? ByClock(Snapshot snapshot, WaveformFile file, ReadContext context) =>
        (context.Options.TimeColumn switch
        {
            null => snapshot.Traces,
            "none" => [],
            var column => SensorChoice.Picked(column, snapshot, file.File).Select(at => snapshot.Traces[at]),
        }).Select(TraceKinds.RateOf).FirstOrDefault(rate => rate is not null);

    private static bool AreSame(double one, double other) => Math.Abs(one - other) <= Tolerance * other;

    private static string Hertz(double rate) => $"{Words.Number(rate)} Hz";
}
