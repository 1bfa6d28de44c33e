namespace GridCV.Engine.Cells;

/// <summary>How streams are reduced to features.</summary>
internal enum Method
{
    /// <summary>The supervised fit.</summary>
    Supervised,

    /// <summary>The paper's baseline: TMac completion, then MPCA.</summary>
    Mpca,
}

/// <summary>Which assets train and which are held out.</summary>
/// <param name="Outer">In a study, the outer fold that is set aside first; otherwise <see cref="None"/>.</param>
/// <param name="Fold">
/// The fold that is held out, counted across repeats; <see cref="None"/> to score on the outer fold.
/// </param>
internal readonly record struct Split(int Outer, int Fold)
{
    public const int None = -1;

    /// <summary>Every asset trains.</summary>
    public static Split Whole => new(None, None);
}

/// <summary>One fit and its score: a pure function of the dataset, the job and these values.</summary>
/// <param name="Split">Which assets train and which are held out.</param>
/// <param name="Method">How streams are reduced.</param>
/// <param name="Candidate">The point of the grid.</param>
internal readonly record struct Cell(Split Split, Method Method, Candidate Candidate)
{
    /// <summary>What turns the candidate's factors into forecasts.</summary>
    public HeadChoice Head { get; init; } = HeadChoice.Landmark;

    /// <summary>Whether its result holds every held-out forecast, for a blend, and not only their score.</summary>
    public bool KeepsForecasts { get; init; }

    /// <summary>Whether it forecasts all along the held-out streams, for a plan to replay.</summary>
    public bool IsHistory { get; init; }

    /// <summary>Which of its job's searches it belongs to: 0, or one more for each failure mode.</summary>
    public int Target { get; init; }

    /// <summary>
    /// Cells with equal values here differ only in alpha and share their start, so they should run on one thread.
    /// </summary>
    public Cell Family => KeepsForecasts ? this : this with { Candidate = Candidate with { Alpha = 1 } };
}
