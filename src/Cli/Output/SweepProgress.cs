using GridCV.Client;
using GridCV.Formats.Messages;

namespace GridCV.Cli.Output;

/// <summary>
/// A running sweep on standard error: a bar that is redrawn on a terminal, and a plain line now and then elsewhere.
/// </summary>
internal sealed class SweepProgress(TimeProvider time)
{
    private const int MaxBarLength = 30;
    private const int MinBarLength = 8;
    private const int DefaultWidth = 80;
    private static readonly TimeSpan MinLineInterval = TimeSpan.FromSeconds(1);
    private static readonly TimeSpan MaxLineInterval = TimeSpan.FromSeconds(60);

    private (long At, int Computed)? _firstResult;
    private (long At, int Round, int Tenth, bool AnyComputed) _lastLine;
    private (int First, int End) _round;

    public void Show(SweepStatus status)
    {
        if (Terminal.CanRedraw)
        {
            Terminal.Status(Bar(status, Console.WindowWidth > 0 ? Console.WindowWidth : DefaultWidth));
        }
        else if (Line(status) is { } line)
        {
            Terminal.Progress(line);
        }
    }

    /// <summary>As much as fits a terminal of this width without wrapping, which would break the redrawing.</summary>
    public string Bar(SweepStatus status, int width)
    {
        if (status.Total == 0)
        {
            return "Starting";
        }

        var fraction = FractionOfRound(status);
        var head = $"Round {status.Round} ";
        var tail = $" {(int)(100 * fraction),3}%  {TimeLeft(status),-11}";
        var best = status.Best is { } candidate
            ? $"  best {Words.Figure(status.BestScore)}: {Words.Of(candidate)}"
            : "";

        // The bar's length depends on the width alone, so that it stays still while the words change.
        var length = Math.Clamp(width - 72, MinBarLength, MaxBarLength);
        var filled = (int)(length * fraction);
        var line = $"{head}[{new string('#', filled).PadRight(length, '-')}]{tail}{best}";
        return line[..Math.Clamp(width - 1, 0, line.Length)];
    }

    /// <summary>
    /// A line for a log at the first result, each new round and each tenth of one, or null when one would be too many.
    /// </summary>
    public string? Line(SweepStatus status)
    {
        if (status.Total == 0)
        {
            return null;
        }

        var left = TimeLeft(status);
        var tenth = (int)(10 * FractionOfRound(status));
        var anyComputed = status.Done > status.Reused;
        var gap = time.GetElapsedTime(_lastLine.At);
        var due = (status.Round, anyComputed) != (_lastLine.Round, _lastLine.AnyComputed)
            || status.State == SweepState.Done
            || gap >= MaxLineInterval || (tenth != _lastLine.Tenth && gap >= MinLineInterval);
        if (!due)
        {
            return null;
        }

        _lastLine = (time.GetTimestamp(), status.Round, tenth, anyComputed);
        var best = status.Best is { } candidate
            ? $"; best so far {Words.Figure(status.BestScore)} with {Words.Of(candidate)}"
            : "";
        var cells = $"{status.Done:N0} of {Words.GroupedCount(status.Total, "cell")}";
        return $"Round {status.Round}: {cells}{(left == "" ? "" : ", ")}{left}{best}";
    }

    // A status counts the cells of all rounds so far, so the cells of a new round start at the previous total.
    private double FractionOfRound(SweepStatus status)
    {
        _round = status.Total > _round.End ? (_round.End, status.Total) : _round;
        return Math.Clamp((status.Done - _round.First) / (double)(_round.End - _round.First), 0, 1);
    }

    // This covers the current round only, since it decides whether another follows. The clock starts at the first
    // result, so that neither start-up nor reused cells distort the rate.
    private string TimeLeft(SweepStatus status)
    {
        var computed = status.Done - status.Reused;
        if (status.Done == status.Total || computed <= 0)
        {
            return status.Done == status.Total && status.State == SweepState.Running ? "finishing" : "";
        }

        var (at, before) = _firstResult ??= (time.GetTimestamp(), computed);
        var cellsLeft = (double)(status.Total - status.Done);
        return computed > before
            ? $"{Words.Duration(time.GetElapsedTime(at) * (cellsLeft / (computed - before)))} left"
            : "";
    }
}
