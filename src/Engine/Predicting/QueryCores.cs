using System.Runtime.CompilerServices;
using GridCV.Engine.Fitting;
using GridCV.Engine.Numerics;
using GridCV.Engine.Packing;
using GridCV.Engine.Projecting;

namespace GridCV.Engine.Predicting;

/// <summary>Extracts the core of each query from the frames up to its own, by running sums over the streams.</summary>
internal sealed class QueryCores
{
    private readonly int[] _placeOfStream;

    public QueryCores(IReadOnlyList<Query> queries, BatchLayout layout)
    {
        Queries = [.. queries];
        ByFrame = [.. Enumerable.Range(0, queries.Count).GroupBy(i => queries[i].Frame).OrderBy(group => group.Key)
            .Select(group => (group.Key, group.ToArray()))];
        _placeOfStream = new int[layout.Count];
        for (var place = 0; place < layout.Count; place++)
        {
            _placeOfStream[layout.Order[place]] = place;
        }
    }

    public Query[] Queries { get; }

    /// <summary>Whether the forecasts only rank candidates, so that their regressions may take short cuts.</summary>
    public bool IsApproximate { get; init; }

    /// <summary>Each frame number that is asked for, lowest first, with the positions of its queries.</summary>
    public (int Frame, int[] Indexes)[] ByFrame { get; }

    /// <summary>The cores in scratch memory, that of query i at place i.</summary>
    /// <param name="projection">The queries' streams.</param>
    /// <param name="basis">The fitted basis.</param>
    /// <param name="completed">
    /// True when the streams were filled in past the queries' frames, and are to be read to the end.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public LaneBuffer Extract(Projection projection, Basis basis, bool completed = false)
    {
        const int Width = LaneBuffer.Width;
        var features = projection.Ranks.Features;
        var cores = Scratch.Zeros(LaneBuffer.LengthFor(Queries.Length) * features);
        using var scope = Scratch.Open();
        var solver = new CoreSolver(projection, basis);
        var solved = Scratch.Take(projection.Layout.Batches * features);
        var solvedAt = new int[projection.Layout.Batches];
        foreach (var index in ByFrame.SelectMany(group => group.Indexes))
        {
            var frame = completed ? int.MaxValue : Queries[index].Frame;
            var (batch, lane) = Math.DivRem(_placeOfStream[Queries[index].Stream], Width);
            if (solvedAt[batch] != frame)
            {
                solver.Solve(batch, solvedAt[batch] = frame, solved.Part(batch, features));
            }

            var source = solved.Part(batch, features).Flat();
            var destination = cores.Part(index / Width, features).Flat();
            for (var i = 0; i < features; i++)
            {
                destination[(i * Width) + (index % Width)] = source[(i * Width) + lane];
            }
        }

        return cores;
    }
}
