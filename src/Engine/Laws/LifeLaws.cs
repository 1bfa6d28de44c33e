namespace GridCV.Engine.Laws;

/// <summary>Each of the six laws is one of three standard laws, applied to life or to its logarithm.</summary>
internal static class LifeLaws
{
    public static bool IsLogarithmic(this LifeLaw law) =>
        law is LifeLaw.Lognormal or LifeLaw.Loglogistic or LifeLaw.Weibull;

    public static StandardLaw Standard(this LifeLaw law) => law switch
    {
        LifeLaw.Normal or LifeLaw.Lognormal => StandardLaw.Normal,
        LifeLaw.Logistic or LifeLaw.Loglogistic => StandardLaw.Logistic,
        _ => StandardLaw.Sev,
    };
}
