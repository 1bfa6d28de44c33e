using GridCV.Engine.Data;
using GridCV.Engine.Laws;
using GridCV.Engine.Numerics;
using GridCV.Engine.Predicting;

namespace GridCV.Engine.Planning;

/// <summary>What a model knows of its training fleet that a policy can be chosen on.</summary>
internal sealed class TrainingRecord
{
    /// <summary>A large fleet gives this many failed lives, and as many that are censored.</summary>
    private const double EachKind = 1000;

    private const int AgesInLongLife = 64;

    /// <param name="model">A model without parts.</param>
    public TrainingRecord(Model model)
    {
        var timeline = model.State.Timeline;
        AgeLaw = model.AgeLaw;
        WearsOut = AgeReplacement.WearsOut(AgeLaw.Spells);
        double[] lives = [.. AgeLaw.Spells.Select(spell => spell.Life).Order()];
        LongLife = Math.Max(Quantiles.OfSorted(lives, 0.9), lives[^1] / 4);
        ByAge = LivesByAge();
        HeldOut = model.State.Histories?.Select(one => new KnownLife(
            Spell.Of(one.Frames[0], one.Life, one.Failed, timeline), one.Curves(timeline), one.Weight)).ToArray();
        TrustsReadings = HeldOut is null
            ? model.Blend.Sum(member => member.Head == HeadKind.Age ? member.Weight : 0) < 0.5
            : Array.Exists(HeldOut, one => one.Spell.Failed);
    }

    public AgeLaw AgeLaw { get; }

    /// <inheritdoc cref="AgeReplacement.WearsOut"/>
    public bool WearsOut { get; }

    /// <summary>Whether the readings tell more than the age does.</summary>
    public bool TrustsReadings { get; }

    /// <summary>An age that few training assets passed.</summary>
    public double LongLife { get; }

    /// <summary>The training lives, with forecasts from the age alone.</summary>
    public KnownLife[] ByAge { get; }

    /// <summary>Training lives with their held-out forecasts. Null for a model that did not keep those.</summary>
    public KnownLife[]? HeldOut { get; }

    private KnownLife[] LivesByAge()
    {
        var step = LongLife / AgesInLongLife;
        LifeCurve[] curves = [.. Enumerable.Range(0, (4 * AgesInLongLife) + 1).Select(i => AgeLaw.CurveAt(i * step))];
        return [.. AgeLaw.Spells.GroupBy(spell => spell.Failed).SelectMany(kind =>
        {
            var stride = (int)Math.Ceiling(kind.Count() / EachKind);
            return kind.OrderBy(spell => spell.Life).Where((_, i) => i % stride == stride / 2).Select(spell =>
                new KnownLife(spell, Array.FindAll(curves, c => c.Age >= spell.Entry && c.Age < spell.Life), stride));
        })];
    }
}
