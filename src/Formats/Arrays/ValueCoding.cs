using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Messages;

namespace GridCV.Formats.Arrays;

/// <summary>
/// What stored numbers stand for: some mean that there is no reading, and the others are a reading once they are
/// scaled and shifted.
/// </summary>
/// <param name="Missing">The stored numbers that mean no reading.</param>
/// <param name="Scale">The factor of the others.</param>
/// <param name="Offset">What is then added to them.</param>
internal sealed record ValueCoding(IReadOnlyList<double> Missing, double Scale = 1, double Offset = 0)
{
    /// <summary>The least and the greatest stored number that is a reading.</summary>
    public (double Least, double Greatest) Valid { get; init; } = (double.NegativeInfinity, double.PositiveInfinity);

    private bool HasRange => double.IsFinite(Valid.Least) || double.IsFinite(Valid.Greatest);

    private bool IsScaled => Scale != 1 || Offset != 0;

    /// <summary>The array with NaN for the codes that the user named.</summary>
    public static NumericArray WithoutMissingValues(NumericArray array, ReadContext context) =>
        new ValueCoding(context.MissingValues.Numbers).Decode(array, _ => { });

    /// <summary>The readings of an array whose file declares this coding.</summary>
    public NumericArray ApplyTo(NumericArray array, InputFile file, ReadContext context)
    {
        var subject = array.Name is "" ? "it" : array.Name;
        void Notice(string stored) => context.Notices.Add(file, $"{subject} declares that {stored} means no reading.");

        if (!IsScaled)
        {
            return Decode(array, Notice);
        }

        // The user may know a code by its stored number, which scaling would hide.
        var decoded = Decode(WithoutMissingValues(array, context), Notice);
        return decoded with
        {
            Open = () =>
            {
                if (Scale == 0 || !double.IsFinite(Scale + Offset))
                {
                    throw new InvalidDataException($"{subject} declares the scale {Scale} and the offset {Offset}");
                }

                context.Notices.Add(
                    file,
                    $"{subject} declares that a reading is {Words.Number(Scale)} x the stored value "
                        + $"{(Offset < 0 ? '-' : '+')} {Words.Number(Math.Abs(Offset))}.");
                return decoded.Open();
            },
        };
    }

    private NumericArray Decode(NumericArray array, Action<string> found)
    {
        // A code such as -999.9 is rounded when it is stored in single precision.
        double[] codes = [.. Missing.SelectMany(code => new[] { code, (float)code }).Where(double.IsFinite).Distinct()];
        return codes is [] && !IsScaled && !HasRange
            ? array
            : array with { Open = () => new Decoder(array.Open(), this, codes, found) };
    }

    private sealed class Decoder(ValueReader source, ValueCoding coding, double[] codes, Action<string> found)
        : ValueReader
    {
        private readonly bool[] _isFound = new bool[codes.Length];
        private bool _isOutsideFound;

        public override void Read(Span<double> destination)
        {
            source.Read(destination);
            for (var i = 0; i < codes.Length; i++)
            {
                if (Blank(destination, codes[i]) && !_isFound[i])
                {
                    _isFound[i] = true;
                    found(Words.Number(codes[i]));
                }
            }

            if (coding.HasRange && BlankOutside(destination, coding.Valid) && !_isOutsideFound)
            {
                _isOutsideFound = true;
                var (least, greatest) = coding.Valid;
                found("a stored value " + (!double.IsFinite(least) ? $"above {Words.Number(greatest)}"
                    : !double.IsFinite(greatest) ? $"below {Words.Number(least)}"
                    : $"outside {Words.Number(least)} to {Words.Number(greatest)}"));
            }

            for (var i = 0; coding.IsScaled && i < destination.Length; i++)
            {
                destination[i] = (destination[i] * coding.Scale) + coding.Offset;
            }
        }

        public override void Skip(long count) => source.Skip(count);

        public override void Verify() => source.Verify();

        public override void Dispose()
        {
            source.Dispose();
            base.Dispose();
        }

        /// <summary>A value that is a limit in single precision counts as that limit.</summary>
        /// <returns>True if any value was outside.</returns>
        private static bool BlankOutside(Span<double> values, (double Least, double Greatest) valid)
        {
            var any = false;
            foreach (ref var value in values)
            {
                if ((value < valid.Least && value != (float)valid.Least)
                    || (value > valid.Greatest && value != (float)valid.Greatest))
                {
                    value = double.NaN;
                    any = true;
                }
            }

            return any;
        }

        /// <returns>True if any value was the code.</returns>
        private static bool Blank(Span<double> values, double code)
        {
            var any = false;
            foreach (ref var value in values)
            {
                if (value == code)
                {
                    value = double.NaN;
                    any = true;
                }
            }

            return any;
        }
    }
}
