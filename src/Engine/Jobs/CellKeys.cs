using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;
using GridCV.Engine.Cells;
using GridCV.Engine.Options;
using GridCV.Engine.Scoring;

namespace GridCV.Engine.Jobs;

/// <summary>Names a cell by a hash of everything that its result depends on, and of nothing else.</summary>
internal sealed class CellKeys
{
    private readonly byte[] _context;
    private readonly string? _headBuilds;

    public CellKeys(Dataset dataset, Job job, int engineVersion = Job.EngineVersion)
    {
        // These options decide which cells run, and not what a cell gives, so they are put back to their defaults.
        // Any option that is not listed counts, so a forgotten one costs reuse and cannot cause a wrong result.
        var defaults = new SweepOptions();
        var options = job.Options with
        {
            P1 = defaults.P1,
            P2 = defaults.P2,
            P3 = defaults.P3,
            AlphaSteps = defaults.AlphaSteps,
            Alphas = defaults.Alphas,
            RefineRounds = defaults.RefineRounds,
            Distributions = defaults.Distributions,
            Views = defaults.Views,
            KeepChannels = defaults.KeepChannels,
            Repeats = defaults.Repeats,
            Race = defaults.Race,
            Rule = defaults.Rule,
            Heads = defaults.Heads,
            CustomHeads = defaults.CustomHeads,
            Tune = defaults.Tune,
            Blend = defaults.Blend,
            ScoreAt = job.Options.Fit.Rules.ScoreAt(job.Options.ScoreAt),
            Metric = Scores.MetricFor(dataset, job.Options),
        };
        _context = JobIdentity.Hash(engineVersion, dataset.Hash, job with { Options = options, HeadBuilds = null });
        _headBuilds = job.HeadBuilds;
    }

    public Guid KeyOf(Cell cell)
    {
        var (alpha, ranks, law) = cell.Candidate;
        ReadOnlySpan<int> numbers =
            [cell.Split.Outer, cell.Split.Fold, (int)cell.Method, (int)law, ranks.P1, ranks.P2, ranks.P3];
        var numbersStart = _context.Length + sizeof(double);
        Span<byte> bytes = stackalloc byte[numbersStart + (numbers.Length * sizeof(int))];
        _context.CopyTo(bytes);
        BinaryPrimitives.WriteDoubleLittleEndian(bytes[_context.Length..], alpha);
        for (var i = 0; i < numbers.Length; i++)
        {
            BinaryPrimitives.WriteInt32LittleEndian(bytes[(numbersStart + (i * sizeof(int)))..], numbers[i]);
        }

        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(RestOf(cell) is { } rest ? [.. bytes, .. Encoding.UTF8.GetBytes(rest)] : bytes, hash);
        return new Guid(hash[..16]);
    }

    /// <summary>What the released form of a key has no place for. Null for a cell that needs none of it.</summary>
    private string? RestOf(Cell cell)
    {
        var builds = HeadNames.KindOf(cell.Head.Name) == HeadKind.Custom ? _headBuilds : null;
        return cell == new Cell(cell.Split, cell.Method, cell.Candidate with { View = View.Plain })
            ? null
            : $"{cell.Candidate.View};{cell.KeepsForecasts};{cell.Head.Name};{cell.Head.Settings};{builds}"
                + (cell.IsHistory ? ";history" : "");
    }
}
