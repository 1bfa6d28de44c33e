using GridCV.Engine.Cells;
using GridCV.Engine.Numerics;
using GridCV.Engine.Results;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>
/// The last round of a study: each method's choice, fitted to an outer fold's training assets and scored on the rest.
/// </summary>
internal sealed class OuterRound : IRound
{
    private const string Supervised = "supervised", CrossValidated = "mpca-cv", ByVariance = "mpca-97";

    private readonly List<Cell> _cells = [];
    private readonly List<string> _methods = [];
    private readonly Dictionary<string, string> _failures = [];
    private readonly CellResult[] _results;

    public OuterRound(IEnumerable<Search> searches)
    {
        foreach (var search in searches)
        {
            void Add(string name, Method method, Candidate candidate)
            {
                _methods.Add(name);
                _cells.Add(new Cell(new Split(search.Outer, Split.None), method, candidate));
            }

            if (search.Winner?.Candidate is not { } winner)
            {
                _failures.TryAdd(CrossValidated, $"Outer fold {search.Outer + 1}: {search.Failure}");
            }
            else if (search.Method == Method.Mpca)
            {
                Add(CrossValidated, Method.Mpca, winner);
            }
            else
            {
                // This baseline has no cross-validation of its own to choose a law, so it borrows the supervised
                // method's.
                Add(ByVariance, Method.Mpca, new Candidate(1, Ranks.ByVariance, winner.Law));
                Add(Supervised, Method.Supervised, winner);
            }
        }

        _results = new CellResult[_cells.Count];
    }

    public IReadOnlyList<Cell> Cells => _cells;

    public void Record(int index, CellResult result) => _results[index] = result;

    public MethodResult[] Results(CellRunner runner, CancellationToken cancellationToken) =>
        Array.ConvertAll([Supervised, CrossValidated, ByVariance], (string method) =>
        {
            int[] own = [.. Enumerable.Range(0, _cells.Count).Where(i => _methods[i] == method)];
            double[] errors = [.. own.SelectMany(i => _results[i].Errors).Order().Select(error => (double)error)];
            var failure = _failures.GetValueOrDefault(method)
                ?? own.Where(i => _results[i].Failure is not null)
                    .Select(i => $"Outer fold {_cells[i].Split.Outer + 1}: {_results[i].Failure}").FirstOrDefault()
                ?? (errors.Length == 0 ? "No held-out asset could be scored." : null);
            return failure is not null
                ? new MethodResult(method, null, null, [], [], failure)
                : new MethodResult(
                    method, Quantiles.OfSorted(errors, 0.5), Quantiles.InterquartileRange(errors), errors,
                    Array.ConvertAll(own, i => runner.Resolve(_cells[i], cancellationToken)), null);
        });
}
