using GridCV.Engine.Numerics;

namespace GridCV.Engine.Preparing;

/// <summary>The steps that every stream goes through, in order, before the fit sees it.</summary>
internal sealed record Preparation(IReadOnlyList<PreparationStep> Steps)
{
    public static Preparation None { get; } = new([]);

    /// <summary>These steps and then another, if there is one.</summary>
    public Preparation Then(PreparationStep? step) => step is null ? this : new([.. Steps, step]);

    /// <summary>These steps but for those of a kind.</summary>
    public Preparation Without<T>()
        where T : PreparationStep => new([.. Steps.Where(step => step is not T)]);

    /// <summary>Whether steps that were read from a file suit frames of this size.</summary>
    public bool Fits(int rows, int columns)
    {
        foreach (var step in Steps)
        {
            if (step?.Fits(rows, columns) != true)
            {
                return false;
            }

            (rows, columns) = step.ShapeOf(rows, columns);
        }

        return true;
    }

    /// <summary>The step of a kind, or null.</summary>
    public T? Find<T>()
        where T : PreparationStep => Steps.OfType<T>().FirstOrDefault();

    /// <summary>The size of a prepared frame.</summary>
    public (int Rows, int Columns) ShapeOf(int rows, int columns) =>
        Steps.Aggregate((rows, columns), (before, step) => step.ShapeOf(before.rows, before.columns));

    /// <summary>About how much memory the steps hold, for frames of this size. Most is the whitening's.</summary>
    public long Bytes(int rows, int columns)
    {
        var whitened = Math.Min(ShapeOf(rows, columns).Rows, WhiteningLearner.MaxChannels);
        return (1024L * rows) + (2L * sizeof(double) * whitened * whitened);
    }

    /// <summary>Whether a prepared stream has values of its own, rather than its asset's.</summary>
    public bool ChangesValues() => Steps.Any(step => step.ChangesValues());

    /// <summary>Prepares a whole stream.</summary>
    public Asset Apply(Asset asset, bool inScratch) => Apply(asset, asset.FrameCount, inScratch);

    /// <summary>Prepares the first frames of a stream, as if no later ones had arrived.</summary>
    public Asset Apply(Asset asset, int count, bool inScratch)
    {
        foreach (var step in Steps)
        {
            asset = step.Apply(asset, count, inScratch);
            count = asset.FrameCount;
        }

        return asset.FirstFrames(count);
    }

    /// <summary>The numbers of the frames that a whole stream keeps.</summary>
    public ReadOnlyMemory<int> FrameNumbersOf(Asset asset)
    {
        using var scope = Scratch.Open();
        var upToLastDrop = new Preparation([.. Steps.Reverse().SkipWhile(step => !step.DropsFrames()).Reverse()]);
        return upToLastDrop.Apply(asset, inScratch: true).FrameNumbers;
    }
}
