using MathNet.Numerics;

namespace GridCV.Engine.Laws;

/// <summary>
/// An asset's negative log-likelihood at a standardised residual z, with its first two derivatives in z.
/// </summary>
internal readonly record struct Loss(double Value, double Slope, double Curvature);

/// <summary>
/// A law with location 0 and scale 1. Everything is on the log scale, where the far tails stay finite.
/// </summary>
internal abstract class StandardLaw
{
    public static StandardLaw Normal { get; } = new NormalLaw();

    public static StandardLaw Logistic { get; } = new LogisticLaw();

    public static StandardLaw Sev { get; } = new SevLaw();

    /// <summary>
    /// Minus the log-density for a failure; minus the log-chance of surviving for a censored asset. Both are convex.
    /// </summary>
    public abstract Loss Loss(double z, bool failed);

    /// <summary>The z whose log-chance of being survived is given.</summary>
    public abstract double FromLogSurvival(double logSurvival);

    public double LogSurvival(double z) => -Loss(z, failed: false).Value;

    /// <summary>
    /// The z that minimises loss(z) + stiffness (z - start)^2 / 2, by Newton's method inside a bracket.
    /// </summary>
    public double Proximal(double start, bool failed, double stiffness)
    {
        // A failure's loss is least at 0. A censored asset's falls for ever, and is flat to rounding below -750.
        var (low, high) = failed ? (Math.Min(start, 0), Math.Max(start, 0)) : (Math.Min(start, 0) - 750, start);
        var z = Math.Min(start, 3);
        for (var step = 0; step < 200; step++)
        {
            var loss = Loss(z, failed);
            var slope = loss.Slope + (stiffness * (z - start));
            (low, high) = slope > 0 ? (low, z) : (z, high);
            var next = z - (slope / (loss.Curvature + stiffness));
            if (Math.Abs(next - z) <= 1e-9 * (1 + Math.Abs(z)))
            {
                return next;
            }

            z = next > low && next < high ? next : (low + high) / 2;
        }

        return z;
    }

    private sealed class NormalLaw : StandardLaw
    {
        /// <summary>Past this, erfc nears underflow and the asymptotic series is exact to rounding.</summary>
        private const double FarTail = 35;

        public override Loss Loss(double z, bool failed)
        {
            var density = (0.5 * z * z) + Constants.LogSqrt2Pi;
            if (failed)
            {
                return new Loss(density, z, 1);
            }

            if (z > FarTail)
            {
                var u = 1 / (z * z);
                var excess = (1 - (u * (2 - (u * (10 - (74 * u)))))) / z;
                return new Loss(density + Math.Log(z + excess), z + excess, (z + excess) * excess);
            }

            if (z < -9)
            {
                return default;
            }

            var survival = 0.5 * SpecialFunctions.Erfc(z * Constants.Sqrt1Over2);
            var hazard = Math.Exp(-density) / survival;
            return new Loss(-Math.Log(survival), hazard, hazard * (hazard - z));
        }

        public override double FromLogSurvival(double logSurvival)
        {
            if (logSurvival > -600)
            {
                return Constants.Sqrt2 * SpecialFunctions.ErfcInv(2 * Math.Exp(logSurvival));
            }

            var z = Math.Sqrt(-2 * logSurvival);
            for (var step = 0; step < 4; step++)
            {
                var loss = Loss(z, failed: false);
                z -= (loss.Value + logSurvival) / loss.Slope;
            }

            return z;
        }
    }

    private sealed class LogisticLaw : StandardLaw
    {
        public override Loss Loss(double z, bool failed)
        {
            var small = Math.Exp(-Math.Abs(z));
            var softplus = Math.Max(z, 0) + Math.Log(1 + small);
            var chance = (z > 0 ? 1 : small) / (1 + small);
            var spread = small / ((1 + small) * (1 + small));
            return failed
                ? new Loss((2 * softplus) - z, (2 * chance) - 1, 2 * spread)
                : new Loss(softplus, chance, spread);
        }

        public override double FromLogSurvival(double logSurvival) => Math.Log(1 - Math.Exp(logSurvival)) - logSurvival;
    }

    private sealed class SevLaw : StandardLaw
    {
        public override Loss Loss(double z, bool failed)
        {
            var hazard = Math.Exp(Math.Min(z, 300));
            return failed ? new Loss(hazard - z, hazard - 1, hazard) : new Loss(hazard, hazard, hazard);
        }

        public override double FromLogSurvival(double logSurvival) => Math.Log(-logSurvival);
    }
}
