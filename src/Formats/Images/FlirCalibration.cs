namespace GridCV.Formats.Images;

/// <summary>
/// A FLIR camera's constants, and the scene's. The camera counts what the object emits, what it reflects, and what the
/// air and a window emit on the way. Taking off the last three leaves the counts of a black body, which Planck's curve
/// turns into a temperature: counts = R1 / (R2 (exp(B / T) - F)) - O.
/// </summary>
internal sealed class FlirCalibration
{
    /// <summary>The bytes of the camera's record that hold the constants.</summary>
    public const int Length = 784;

    private const double ZeroCelsius = 273.15;

    private readonly double _r, _b, _f, _o;

    /// <summary>The share of the object's counts that reaches the camera.</summary>
    private readonly double _transmission;

    /// <summary>The counts of the air and the window.</summary>
    private readonly double _path;

    private readonly double _reflected;

    /// <param name="record">The camera's record. The positions are those of ExifTool's table of FLIR tags.</param>
    public FlirCalibration(FlirRecord record)
    {
        _r = record.Float(88) / record.Float(780);
        _b = record.Float(92);
        _f = record.Float(96);
        _o = (int)record.UInt32(776);
        Emissivity = record.Float(32);
        _reflected = CountsAt(record.Float(40));

        // Files from cameras that never have a window may leave its transmission at zero.
        var window = record.Float(52) is > 0 and < 1 and var share ? share : 1;
        var air = TransmissionOfAir(record);
        _transmission = air * window;
        _path = (air < 1 ? window * (1 - air) * CountsAt(record.Float(44)) : 0)
            + (window < 1 ? (1 - window) * CountsAt(record.Float(48)) : 0);
    }

    public double Emissivity { get; }

    /// <summary>False for a camera that was not calibrated, whose constants are zero.</summary>
    public bool IsUsable => _r > 0 && _b > 0 && _transmission > 0 && double.IsFinite(_r + _b + _path + _reflected);

    /// <summary>The counts of a black body at room temperature.</summary>
    public double UsualCounts => CountsAt(ZeroCelsius + 20);

    /// <summary>NaN for counts that no temperature would give, as of a dead pixel.</summary>
    public double Celsius(int counts, double emissivity)
    {
        var emitted = (((counts - _path) / _transmission) - ((1 - emissivity) * _reflected)) / emissivity;
        var kelvin = emitted + _o > 0 ? _b / Math.Log((_r / (emitted + _o)) + _f) : double.NaN;
        return kelvin > 0 && double.IsFinite(kelvin) ? kelvin - ZeroCelsius : double.NaN;
    }

    /// <summary>
    /// FLIR's empirical formula in the distance and the water vapour, with the file's five constants.
    /// </summary>
    private static double TransmissionOfAir(FlirRecord record)
    {
        var distance = record.Float(36);
        if (distance <= 0)
        {
            return 1;
        }

        // Most cameras store the humidity as a fraction, and some in percent.
        var humidity = record.Float(60) is var stored && stored > 2 ? stored / 100 : stored;
        var celsius = record.Float(44) - ZeroCelsius;
        var water =
            humidity * Math.Exp(1.5587 + (celsius * (0.06939 + (celsius * (-2.7816e-4 + (celsius * 6.8455e-7))))));
        double Term(int alpha, int beta) =>
            Math.Exp(-Math.Sqrt(distance) * (record.Float(alpha) + (record.Float(beta) * Math.Sqrt(water))));
        var weight = record.Float(128);
        return Math.Min(1, (weight * Term(112, 120)) + ((1 - weight) * Term(116, 124)));
    }

    private double CountsAt(double kelvin) => (_r / (Math.Exp(_b / kelvin) - _f)) - _o;
}
