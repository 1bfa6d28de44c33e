using GridCV.Engine.Blending;
using GridCV.Engine.Options;
using GridCV.Engine.Selection;

namespace GridCV.Engine.Jobs;

/// <summary>The members of a saved model, the best landmark regression first, and the rule that blends them.</summary>
/// <param name="Members">The members.</param>
/// <param name="Scores">The mean negative log-likelihood of each one's held-out forecasts.</param>
/// <param name="Rule">The rule.</param>
internal sealed record BlendRecipe(Contender[] Members, double[] Scores, BlendRule Rule);

/// <summary>
/// Chooses the members of a blend from the contenders' held-out forecasts.
/// </summary>
/// <remarks>
/// The best of many candidates owes something to luck, and its own forecasts would earn it too much weight. So the
/// weights are fitted to slots, such as "the best network". In each fold a slot holds the candidate that the other
/// folds would have put there, knowing only what was known in that fold's leg.
/// </remarks>
/// <param name="contenders">The contenders, with the age alone first.</param>
/// <param name="forecasts">Their forecasts.</param>
/// <param name="legEnds">The folds after which candidates were dropped, and the number of folds.</param>
/// <param name="maxMembers">The most members in a blend.</param>
internal sealed class MemberChoice(
    IReadOnlyList<Contender> contenders, HeldOutForecasts forecasts, int[] legEnds, int maxMembers)
{
    private readonly int[] _folds = [.. Enumerable.Range(0, legEnds[^1])];
    private readonly SortedDictionary<int, string> _failures = [];

    /// <summary>The blend that all the folds choose.</summary>
    public BlendRecipe Recipe => field ??= RecipeOf(FitOn(_folds));

    /// <summary>The contender that forecasts from the age alone.</summary>
    public Contender Age => contenders[0];

    private Slot[] Slots => field ??= [.. AllSlots()];

    /// <summary>Records why the age alone could not be fitted to a fold. No blend can do without it.</summary>
    public void NoteFailure(int fold, string reason) => _failures[fold] = reason;

    public void ThrowIfFailed()
    {
        if (_failures.Count > 0)
        {
            throw new FitException(_failures.Values.First());
        }
    }

    /// <summary>
    /// Of one head's candidates, the best in some folds; and then the best in the near term, or else the second best.
    /// </summary>
    public int[] BestOf(int[] candidates, IReadOnlyList<int> folds)
    {
        var ranked = Ranked(candidates, folds, near: false);
        return [.. ranked.Take(1).Append(Ranked(candidates, folds, near: true)[0]).Union(ranked).Take(2)];
    }

    /// <summary>
    /// Each fold's forecasts by a blend whose members, weights and calibration the other folds chose. The functions may
    /// run on any threads.
    /// </summary>
    public Func<HeldOutBlend>[] OutOfFold()
    {
        _ = Recipe;
        forecasts.ReturnMemory();
        return Array.ConvertAll(_folds, fold => (Func<HeldOutBlend>)(() =>
        {
            var (slots, rule) = FitOn([.. _folds.Where(other => other != fold)]);
            var members = Array.ConvertAll(slots, slot => forecasts[slot.ByFold[fold], fold]);
            return new HeldOutBlend(forecasts.Cuts[fold], rule, members, forecasts[0, fold]);
        }));
    }

    /// <summary>
    /// Once a contender has ended a leg, frees those of its head's forecasts in that leg which no slot can hold,
    /// whatever the cells that are still out bring. A large fleet's forecasts would otherwise fill the memory.
    /// </summary>
    public void ReleaseBeaten(int contender, int fold)
    {
        var first = legEnds.LastOrDefault(end => end <= fold);
        var end = legEnds.First(end => end > fold);
        if (!contenders[contender].Head.UsesRows || !forecasts.Has(0, end) || !forecasts.Has(contender, end))
        {
            return;
        }

        int[] rivals = [.. Enumerable.Range(0, contenders.Count).Where(
            i => contenders[i].Head.Name == contenders[contender].Head.Name && !NeedsMore(i) && forecasts.Has(i, end))];
        foreach (var own in _folds[first..end])
        {
            int[] others = [.. _folds[..end].Where(other => other != own)];
            var possible =
                Ranked(rivals, others, near: false).Take(2).Concat(Ranked(rivals, others, near: true).Take(1));
            Array.ForEach([.. rivals.Except(possible)], beaten => forecasts.Release(beaten, own));
        }
    }

    /// <summary>Chooses the <see cref="Recipe"/>, and frees the forecasts. It ends the use of the folds.</summary>
    public void ReleaseForecasts()
    {
        _ = Recipe;
        forecasts.Release();
    }

    /// <summary>
    /// The candidates, best first. One that takes channels which the winner ignores would make the model need them all,
    /// so it counts only if it is clearly better than the best that does not.
    /// </summary>
    private List<int> Ranked(int[] candidates, IReadOnlyList<int> folds, bool near)
    {
        var ranked = candidates.OrderBy(i => forecasts.BlendedLossOf(i, folds, near)).ToList();
        return ranked.FindIndex(i => !NeedsMore(i)) is >= 0 and var best
            ? ranked.FindAll(i => !NeedsMore(i) || forecasts.ClearlyBeats(i, ranked[best], folds, near))
            : ranked;
    }

    private bool NeedsMore(int contender) => contenders[contender].Factors.Candidate.View == View.AllChannels
        && Age.Factors.Candidate.View != View.AllChannels;

    private BlendRecipe RecipeOf((Slot[] Slots, BlendRule Rule) fit) => new(
        Array.ConvertAll(fit.Slots, slot => contenders[slot.Chosen]),
        Array.ConvertAll(fit.Slots, slot => forecasts.LossOf(slot.Chosen)),
        fit.Rule);

    private (Slot[] Slots, BlendRule Rule) FitOn(int[] folds)
    {
        var likelihoods = Slots.Select(slot => KeyValuePair.Create(
            slot.Key, MemberLikelihoods.Join([.. folds.Select(k => forecasts.LikelihoodsOf(slot.ByFold[k], k))])));
        HeldOutLife[] lives = [.. folds.SelectMany(fold => forecasts.Lives[fold])];
        var (members, rule) = new BlendFitter(lives, [.. likelihoods], forecasts.Horizon, maxMembers).Fit();
        return (Array.ConvertAll(members, key => Slots.First(slot => slot.Key == key)), rule);
    }

    /// <summary>The slots, in the order of a model's members: landmark regressions first, and the age last.</summary>
    private IEnumerable<Slot> AllSlots()
    {
        ThrowIfFailed();
        var heads = Enumerable.Range(0, contenders.Count).GroupBy(i => contenders[i].Head.Name)
            .OrderBy(head => head.Key == HeadNames.Age).ThenBy(head => HeadNames.KindOf(head.Key));
        return heads.SelectMany(head => SlotsOf(head.Key, [.. head]));
    }

    private IEnumerable<Slot> SlotsOf(string head, int[] own)
    {
        int[] Through(int folds) => Array.FindAll(own, i => forecasts.Has(i, folds));
        var finished = Through(_folds.Length);
        if (finished.Length == 0 || !contenders[own[0]].Head.UsesRows)
        {
            int KindOf(int i) => Finalists.AreAlike(contenders[i].Factors.Candidate, Age.Factors.Candidate) ? 0 : 1;
            return finished.Select(
                (i, place) => new Slot(new(head, place, KindOf(i)), i, Array.ConvertAll(_folds, _ => i)));
        }

        var byFold = Array.ConvertAll(_folds, fold =>
        {
            var end = legEnds.First(end => end > fold);
            return BestOf(Through(end), [.. _folds[..end].Where(other => other != fold)]);
        });
        return BestOf(finished, _folds).Select(
            (i, place) => new Slot(
                new(head, place), i, Array.ConvertAll(byFold, chosen => chosen.Take(place + 1).Last())));
    }

    /// <param name="Key">The head, and the place among its members.</param>
    /// <param name="Chosen">The contender that all the folds choose for it.</param>
    /// <param name="ByFold">For each fold, the contender that the other folds choose.</param>
    private sealed record Slot(MemberKey Key, int Chosen, int[] ByFold);
}
