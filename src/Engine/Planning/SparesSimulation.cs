using GridCV.Engine.Numerics;

namespace GridCV.Engine.Planning;

/// <summary>Simulates a fleet's renewals under its plan, many times over, and counts them.</summary>
internal sealed class SparesSimulation
{
    private const int MaxDates = 12;

    /// <summary>The counts of a date are its replacements, its failures, and then its renewals for each mode.</summary>
    private const int FirstMode = 2;

    private readonly Visits _visits;
    private readonly double _horizon;
    private readonly double[] _dates;
    private readonly IReadOnlyList<string> _modes;
    private readonly Dictionary<PolicyChoice, Analogues> _analogues = [];
    private readonly Place[] _places;
    private readonly SeededRandom _random = new(0);

    /// <param name="model">The model.</param>
    /// <param name="planner">The policies.</param>
    /// <param name="decisions">The work list.</param>
    /// <param name="horizon">How far ahead to count.</param>
    public SparesSimulation(Model model, Planner planner, IReadOnlyList<Decision> decisions, double horizon)
    {
        _visits = planner.Visits;
        _horizon = horizon;
        _modes = model.Modes;
        var step = _visits.AtMost(MaxDates, horizon).Every;
        _dates = [.. Enumerable.Range(1, MaxDates).Select(i => Math.Round(i * step, 9))
            .TakeWhile(date => date < horizon * (1 - 1e-9)), horizon];

        double[] ofFleet = [.. model.State.Modes?.All.Select(one => (double)one.Mode.Failures) ?? []];
        _places = [.. decisions.Select(decision =>
        {
            var choice = planner[decision.Now.Asset].Choice;
            var analogues = _analogues[choice] = _analogues.GetValueOrDefault(choice) ?? new Analogues(choice);
            var chances = decision.Now.ModeChances();
            double[] own = [.. _modes.Select(mode => chances.GetValueOrDefault(mode))];
            var later = model.ModeModels is { AreParts: true } ? own : ofFleet;
            var fixedAge = choice.Basis == PlanBasis.Forecast ? FixedAge.Never : choice.ByAge;
            var state = analogues.StateOf(decision.Now.Curve, decision.Now.Age);
            return new Place(decision, analogues, state, fixedAge, own, later);
        })];
    }

    public SparesDemand[] Run(CancellationToken cancellationToken)
    {
        var futures = new int[Math.Clamp(2_000_000 / _places.Length, 200, 1000)][,];
        foreach (ref var counts in futures.AsSpan())
        {
            cancellationToken.ThrowIfCancellationRequested();
            counts = OneFuture();
        }

        Estimate Total(int date, params int[] kinds) => Estimate.OfCounts(
            futures.Select(counts => kinds.Sum(kind => Enumerable.Range(0, date + 1).Sum(i => counts[i, kind]))));
        return [.. _dates.Select((until, date) => new SparesDemand(
            until,
            Total(date, 0, 1),
            Total(date, 0),
            Total(date, 1),
            _modes.Index().ToDictionary(mode => mode.Item, mode => Total(date, FirstMode + mode.Index))))];
    }

    private int[,] OneFuture()
    {
        var counts = new int[_dates.Length, FirstMode + _modes.Count];
        foreach (var analogues in _analogues.Values)
        {
            analogues.Resample(_random);
        }

        foreach (var place in _places)
        {
            var shares = place.OwnModes;
            for (var (time, end) = FirstEnd(place); IsCounted(time, end); (time, end) = NextEnd(place, time))
            {
                var date = Math.Min(_dates.Length - 1, Sorted.CountBelow(_dates, time * (1 - 1e-9)));
                counts[date, end == CycleEnd.Failure ? 1 : 0]++;
                if (_modes.Count > 0)
                {
                    counts[date, FirstMode + Pick(shares)]++;
                }

                shares = place.LaterModes;
            }
        }

        return counts;
    }

    private bool IsCounted(double time, CycleEnd end) => end != CycleEnd.Censored && time <= _horizon * (1 + 1e-9);

    /// <summary>An asset that is to be replaced now may still fail during the lead time.</summary>
    private (double Time, CycleEnd End) FirstEnd(Place place)
    {
        var now = place.Decision.Now;
        if (place.Decision.Visit != 0)
        {
            return EndOf(place, place.State, start: 0, installed: -now.Age);
        }

        var left = now.Curve.Quantile(_random.NextDouble()) - now.Age;
        return left < _visits.Lead ? (left, CycleEnd.Failure) : (_visits.Lead, CycleEnd.Replacement);
    }

    private (double Time, CycleEnd End) NextEnd(Place place, double time) => EndOf(place, null, time, installed: time);

    /// <summary>A planned replacement falls on one of the fleet's later visits, whenever its part was put in.</summary>
    private (double Time, CycleEnd End) EndOf(Place place, double? state, double start, double installed)
    {
        var (length, end) = place.Analogues.Draw(state, _horizon + _visits.Every - start, _random);
        var visit = end == CycleEnd.Replacement
            ? Math.Round((start + length - _visits.Lead) / _visits.Every)
            : place.FixedAge.VisitsFrom(-installed, _visits);
        var planned = (Math.Max(visit, Math.Floor((start / _visits.Every) + 1e-9) + 1) * _visits.Every) + _visits.Lead;
        return end == CycleEnd.Replacement || planned < start + length
            ? (planned, CycleEnd.Replacement)
            : (start + length, end);
    }

    private int Pick(double[] shares)
    {
        var left = _random.NextDouble() * shares.Sum();
        var mode = 0;
        while (mode < shares.Length - 1 && (left -= shares[mode]) >= 0)
        {
            mode++;
        }

        return mode;
    }

    /// <summary>The place of one asset in the fleet, which new parts take in turn.</summary>
    private sealed record Place(
        Decision Decision,
        Analogues Analogues,
        double State,
        FixedAge FixedAge,
        double[] OwnModes,
        double[] LaterModes);
}
