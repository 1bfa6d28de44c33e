using GridCV.Formats.Context;
using GridCV.Formats.Files;

namespace GridCV.Formats.Arrays;

/// <summary>Turns colour images into brightness.</summary>
internal static class Colour
{
    private const string Warning =
        "colour was converted to brightness. False colour is not temperature: export the temperatures "
            + "themselves if you can.";

    /// <summary>The luma of ITU-R BT.601, 0.299 R + 0.587 G + 0.114 B. Any other array is returned as it is.</summary>
    public static NumericArray ToGrey(NumericArray array, InputFile file, ReadContext context)
    {
        if (!array.IsColour)
        {
            return array;
        }

        Warn(file, context);
        return new NumericArray(
            array.Name, array.Shape[..^1], ColumnMajor: false, () => new Luma(array.Open(), array.Shape[^1]));
    }

    public static void Warn(InputFile file, ReadContext context) => context.Notices.Add(file, Warning);

    /// <summary>In this form a grey pixel keeps its exact value.</summary>
    public static double Brightness(double red, double green, double blue) =>
        green + (0.299 * (red - green)) + (0.114 * (blue - green));

    private sealed class Luma(ValueReader source, int samples) : ValueReader
    {
        private readonly double[] _pixels = new double[1024 * samples];

        public override void Read(Span<double> destination)
        {
            while (!destination.IsEmpty)
            {
                var count = Math.Min(destination.Length, _pixels.Length / samples);
                source.Read(_pixels.AsSpan(0, count * samples));
                for (var i = 0; i < count; i++)
                {
                    var at = i * samples;
                    destination[i] = Brightness(_pixels[at], _pixels[at + 1], _pixels[at + 2]);
                }

                destination = destination[count..];
            }
        }

        public override void Skip(long count) => source.Skip(count * samples);

        public override void Verify() => source.Verify();

        public override void Dispose()
        {
            source.Dispose();
            base.Dispose();
        }
    }
}
