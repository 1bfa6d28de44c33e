using System.Globalization;
using GridCV.Formats.Arrays;
using GridCV.Formats.Context;
using GridCV.Formats.Files;
using GridCV.Formats.Sheets;
using GridCV.Formats.Streams;

namespace GridCV.Formats.Tables;

/// <summary>A table that was saved as a matrix of numbers, in a MAT, NumPy or HDF5 file.</summary>
internal sealed class ArraySheet(InputFile file, NumericArray array, double[] values) : Sheet(file)
{
    /// <summary>Null when the file's data is not a matrix.</summary>
    public static ArraySheet? Of(InputFile file, ReadContext context)
    {
        using var arrays = ArrayFile.Open(file, context);
        return DataVariable.Choose(arrays, context) is NumericArray { Shape.Length: 2 } array
            ? new(file, array, array.ReadAll())
            : null;
    }

    public override RowReader Rows() => new ArrayRows(array, values);

    private sealed class ArrayRows(NumericArray array, double[] values) : RowReader
    {
        public override ReadOnlySpan<char> this[int column] => Stored(column)?.ToString(CultureInfo.InvariantCulture);

        public override bool IsEmpty(int column) => column >= Count;

        public override double? Stored(int column) => column >= Count
            ? null
            : values[array.ColumnMajor ? (column * array.Shape[0]) + Line - 1 : ((Line - 1) * Count) + column];

        public override bool NextOrBlank()
        {
            Count = array.Shape[1];
            return ++Line <= array.Shape[0];
        }

        public override void Dispose()
        {
        }
    }
}
