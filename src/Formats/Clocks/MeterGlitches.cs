namespace GridCV.Formats.Clocks;

/// <summary>Tells wrong readings of an hour meter from a reset: after them, it goes on as before.</summary>
internal static class MeterGlitches
{
    private const int MaxInARow = 3;

    /// <summary>A reading is wrong only if it is out by this many times the meter's usual advance.</summary>
    private const double MinLeap = 3;

    /// <summary>The last reading has none after it, so it needs this many times the largest advance.</summary>
    private const double MinLastLeap = 5;

    /// <summary>The positions of the wrong ones among a machine's readings.</summary>
    /// <param name="readings">Each reading, with the time of its row or else its position.</param>
    public static HashSet<int> In(IReadOnlyList<(double Time, double Hours)> readings)
    {
        List<int> rows = [.. Enumerable.Range(0, readings.Count).Where(row => double.IsFinite(readings[row].Hours))];
        double At(int place) => readings[rows[place]].Hours;
        double[] advances = [.. rows.Skip(1).Select((_, i) => At(i + 1) - At(i)).Where(step => step > 0).Order()];
        HashSet<int> wrong = [];
        if (advances.Length < 3)
        {
            return wrong;
        }

        var leap = MinLeap * advances[advances.Length / 2];
        var place = At(0) > (2 * At(1)) + leap ? 1 : 0;
        wrong.UnionWith(rows[..place]);
        var fastest = 0.0;
        double Pace(int from, int to, double hours) => hours / (readings[rows[to]].Time - readings[rows[from]].Time);
        for (var good = place++; place < rows.Count; good = place++)
        {
            bool IsOut(int i, int next) => At(i) > At(next) + leap || At(i) < At(good) / 2;
            var resumed = Enumerable.Range(place + 1, MaxInARow).FirstOrDefault(next => next < rows.Count
                && At(next) >= At(good) && Enumerable.Range(place, next - place).All(i => IsOut(i, next)));
            wrong.UnionWith(resumed > 0 ? rows[place..resumed] : []);
            place = Math.Max(place, resumed);
            var pace = Pace(good, place, At(place) < At(good) / 2 ? At(place) : At(place) - At(good));
            if (place == rows.Count - 1 && fastest > 0 && double.IsFinite(pace) && pace > MinLastLeap * fastest)
            {
                wrong.Add(rows[place]);
            }

            fastest = double.IsFinite(pace) ? Math.Max(fastest, pace) : fastest;
        }

        return wrong;
    }
}
