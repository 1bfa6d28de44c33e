namespace GridCV.Engine;

/// <summary>What a plan's decisions go by. It is the simplest rule that the training fleet supports.</summary>
public enum PlanBasis
{
    /// <summary>Nothing: no replacement would pay, so assets run to failure.</summary>
    RunToFailure,

    /// <summary>The age, since the readings earn nothing.</summary>
    FixedAge,

    /// <summary>Each asset's own forecast.</summary>
    Forecast,
}
