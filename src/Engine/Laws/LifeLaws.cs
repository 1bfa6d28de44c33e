namespace GridCV.Engine.Laws;

/// <summary>Each of the six laws is one of three standard laws, applied to life or to its logarithm.</summary>
internal static class LifeLaws
{
    public static bool IsLogarithmic(this LifeLaw law) =>
        law is LifeLaw.Lognormal or LifeLaw.Loglogistic or LifeLaw.Weibull;

    /// <summary>A time on the scale where the law is a location-scale family.</summary>
    public static double ResponseOf(this LifeLaw law, double time) => law.IsLogarithmic() ? Math.Log(time) : time;

    /// <summary>The same for an age of entry, which may be zero or less.</summary>
    public static double EntryOf(this LifeLaw law, double age) =>
        law.IsLogarithmic() ? Math.Log(Math.Max(0, age)) : age;

    public static StandardLaw Standard(this LifeLaw law) => law switch
    {
        LifeLaw.Normal or LifeLaw.Lognormal => StandardLaw.Normal,
        LifeLaw.Logistic or LifeLaw.Loglogistic => StandardLaw.Logistic,
        _ => StandardLaw.Sev,
    };
}
