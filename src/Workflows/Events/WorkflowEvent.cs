using GridCV.Client;
using GridCV.Engine;
using GridCV.Formats;

namespace GridCV.Workflows;

/// <summary>
/// Something that a workflow reports while it runs. Later versions may add kinds, so ignore those you do not know.
/// </summary>
public abstract class WorkflowEvent
{
    private protected WorkflowEvent()
    {
    }
}

/// <summary>Something that the user should know, such as a guess that was made in reading.</summary>
public sealed class NoticeEvent : WorkflowEvent
{
    internal NoticeEvent(string text, bool isCaution = false)
    {
        Text = text;
        IsCaution = isCaution;
    }

    /// <summary>The notice, in words fit to show a user.</summary>
    public string Text { get; }

    /// <summary>Whether it is a doubt about the records, which the user must not miss.</summary>
    public bool IsCaution { get; }
}

/// <summary>More of the files has been read.</summary>
public sealed class ReadingEvent : WorkflowEvent
{
    internal ReadingEvent(ReadProgress progress) => Progress = progress;

    /// <summary>How much has been read so far.</summary>
    public ReadProgress Progress { get; }
}

/// <summary>The training data has been read, and is about to be checked against the options.</summary>
public sealed class TrainingDataEvent : WorkflowEvent
{
    internal TrainingDataEvent(Dataset dataset) => Dataset = dataset;

    /// <summary>What was read.</summary>
    public Dataset Dataset { get; }
}

/// <summary>A sweep or study has passed every check, and is about to be submitted.</summary>
public sealed class SubmittingEvent : WorkflowEvent
{
    internal SubmittingEvent(string id) => Id = id;

    /// <summary>Its id: a hash of the data, the options and the engine version.</summary>
    public string Id { get; }
}

/// <summary>More of the data has reached the cluster.</summary>
public sealed class UploadEvent : WorkflowEvent
{
    internal UploadEvent(double fraction) => Fraction = fraction;

    /// <summary>The part that has been sent, from 0 to 1.</summary>
    public double Fraction { get; }
}

/// <summary>The status of the sweep or study has changed.</summary>
public sealed class StatusEvent : WorkflowEvent
{
    internal StatusEvent(SweepStatus status) => Status = status;

    /// <summary>How far it has come.</summary>
    public SweepStatus Status { get; }
}
