namespace GridCV.Formats.Clocks;

/// <summary>Adds up the running time that one machine's hour meter shows, across resets.</summary>
internal struct HourMeter
{
    private double? _reading;
    private double _beforeReset;

    public int Resets { get; private set; }

    public readonly double Total => _beforeReset + (_reading ?? 0);

    /// <summary>
    /// Takes the next reading. False if it is missing or adds nothing, as when the machine stands still.
    /// </summary>
    public bool Advance(double reading)
    {
        // A meter that falls a little has only been rounded differently.
        var isReset = reading < _reading / 2;
        if (!double.IsFinite(reading) || (reading <= _reading && !isReset))
        {
            return false;
        }

        var before = _reading is null ? double.NegativeInfinity : Total;
        if (isReset)
        {
            _beforeReset = Total;
            Resets++;
        }

        _reading = reading;
        return Total > before;
    }
}
