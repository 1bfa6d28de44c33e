using GridCV.Engine.Regression;

namespace GridCV.Engine.Scoring;

/// <summary>
/// The Kaplan-Meier curve of the training lives: all that can be said of an asset from its age alone.
/// </summary>
internal sealed class SurvivalCurve
{
    private readonly double[] _times;
    private readonly double[] _surviving;

    public SurvivalCurve(TrainingLives lives)
    {
        // At equal times failures come first, since the censored assets were still at risk then.
        var places = lives.LongestFirst.OrderBy(place => lives.Times.Values[place])
            .ThenBy(place => !lives.Failed[place])
            .ToArray();
        _times = Array.ConvertAll(places, place => lives.Times.Values[place]);
        _surviving = new double[places.Length];
        var share = 1.0;
        for (var i = 0; i < places.Length; i++)
        {
            _surviving[i] = share *= lives.Failed[places[i]] ? 1 - (1.0 / (places.Length - i)) : 1;
        }
    }

    /// <summary>
    /// The median life of assets that reach an age; the longest life seen, or the age, if the curve does not fall so
    /// far.
    /// </summary>
    public double MedianLife(double age)
    {
        var next = Array.FindIndex(_times, time => time > age);
        if (next < 0)
        {
            return age;
        }

        var half = (next == 0 ? 1 : _surviving[next - 1]) / 2;
        var median = Array.FindIndex(_surviving, next, share => share <= half * (1 + 1e-12));
        return _times[median < 0 ? ^1 : median];
    }
}
