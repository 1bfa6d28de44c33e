namespace GridCV.Engine;

/// <summary>Reasons for doubting a prediction.</summary>
[Flags]
public enum Warnings
{
    /// <summary>No reason.</summary>
    None = 0,

    /// <summary>Few training assets lived as long, so the longest-lived stand in.</summary>
    Older = 1,

    /// <summary>The asset's features lie far from those of the training assets. The interval is wider.</summary>
    Unlike = 2,

    /// <summary>The newest frame is far from those before it: a glitch, or a real sudden change.</summary>
    Jump = 4,

    /// <summary>The regression at this age did not converge.</summary>
    Unconverged = 8,

    /// <summary>The median life lies past the last failure in training, so it is an extrapolation.</summary>
    Beyond = 16,

    /// <summary>No training asset was watched at so young an age, so the forecast is from the age alone.</summary>
    Younger = 32,

    /// <summary>Channels or many frames are missing. The interval is wider.</summary>
    Partial = 64,

    /// <summary>The asset has no readings, so the forecast is from the age alone.</summary>
    Silent = 128,

    /// <summary>The asset's newest reading is much older than the fleet's.</summary>
    Stale = 256,

    /// <summary>An attribute or a log that the model uses is missing, or has a value that it never saw.</summary>
    Unknown = 512,
}
