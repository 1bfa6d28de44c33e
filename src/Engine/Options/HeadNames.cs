namespace GridCV.Engine.Options;

/// <summary>The names that heads go by in options, cells and files.</summary>
internal static class HeadNames
{
    public const string Landmark = "landmark", Age = "age";

    private const string Network = "network", Forest = "forest";

    public static string Of(HeadKind kind) => kind switch
    {
        HeadKind.Landmark => Landmark,
        HeadKind.Network => Network,
        HeadKind.Forest => Forest,
        HeadKind.Age => Age,
        _ => "custom",
    };

    public static HeadKind KindOf(string name) => name switch
    {
        Landmark => HeadKind.Landmark,
        Network => HeadKind.Network,
        Forest => HeadKind.Forest,
        Age => HeadKind.Age,
        _ => HeadKind.Custom,
    };
}
