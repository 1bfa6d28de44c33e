using System.Reflection;

namespace GridCV.Server.Http;

/// <summary>Reads the files that are compiled into an assembly.</summary>
internal static class EmbeddedFiles
{
    public static byte[] Read(Assembly assembly, string name)
    {
        using var source = assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[source.Length];
        source.ReadExactly(bytes);
        return bytes;
    }
}
