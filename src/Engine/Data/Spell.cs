using GridCV.Engine.Numerics;

namespace GridCV.Engine.Data;

/// <summary>The ages between which an asset was under observation, and how that ended.</summary>
internal readonly record struct Spell(double Entry, double Life, bool Failed)
{
    /// <summary>The spell of an asset that was watched from the frame before its first.</summary>
    public static Spell Of(int firstFrame, double life, bool failed, Timeline timeline) =>
        new(firstFrame > 1 ? timeline.TimeOf(firstFrame - 1) : 0, life, failed);

    /// <summary>A function that counts the spells that are under observation at an age.</summary>
    public static Func<double, int> AtRisk(IReadOnlyCollection<Spell> spells)
    {
        double[] entries = [.. spells.Select(spell => Math.Min(spell.Entry, spell.Life)).Order()];
        double[] exits = [.. spells.Select(spell => spell.Life).Order()];
        return age => Sorted.CountBelow(entries, age) - Sorted.CountBelow(exits, age);
    }

    /// <summary>The failures that the Nelson-Aalen hazard of them all expects of each spell.</summary>
    public static double[] ExpectedFailures(Spell[] spells)
    {
        var atRisk = AtRisk(spells);
        double[] failures = [.. spells.Where(spell => spell.Failed).Select(spell => spell.Life).Order()];
        var hazards = new double[failures.Length + 1];
        for (var i = 0; i < failures.Length; i++)
        {
            hazards[i + 1] = hazards[i] + (1.0 / Math.Max(1, atRisk(failures[i])));
        }

        double HazardBy(double age) => hazards[Sorted.CountBelow(failures, Math.BitIncrement(age))];
        return Array.ConvertAll(spells, spell => Math.Max(0, HazardBy(spell.Life) - HazardBy(spell.Entry)));
    }

    /// <summary>Each spell's failure, 1 or 0, less the failures that are expected of it.</summary>
    public static double[] MartingaleResiduals(Spell[] spells) =>
        [.. spells.Zip(ExpectedFailures(spells), (spell, expected) => (spell.Failed ? 1 : 0) - expected)];
}
