using GridCV.Formats.Sheets;

namespace GridCV.Formats.Tables;

/// <summary>A file of a folder's table, with what the names of its folders say added to its rows.</summary>
/// <param name="inner">The file's own sheet.</param>
/// <param name="width">The number of its own columns.</param>
/// <param name="values">The cells that follow those in every row.</param>
/// <param name="assetName">The asset of the rows that name none.</param>
internal sealed class PartSheet(Sheet inner, int width, string[] values, string assetName) : Sheet(inner.File)
{
    public override bool IsText => inner.IsText;

    public override char Separator => inner.Separator;

    public override string AssetName => assetName;

    public override RowReader Rows() => values is [] ? inner.Rows() : new PartRows(inner.Rows(), width, values);

    private sealed class PartRows(RowReader inner, int width, string[] values) : RowReader
    {
        private bool _hasValues;

        public override ReadOnlySpan<char> this[int column] =>
            IsAdded(column) ? values[column - width] : inner[Own(column)];

        public override bool IsEmpty(int column) =>
            IsAdded(column) ? values[column - width] is "" : inner.IsEmpty(Own(column));

        public override double? Stored(int column) => IsAdded(column) ? null : inner.Stored(Own(column));

        /// <summary>A row that is blank or too short stays so, and one that is too long does too.</summary>
        public override bool NextOrBlank()
        {
            var more = inner.NextOrBlank();
            _hasValues = more && inner.Count >= width && inner.Width > 0;
            Line = inner.Line;
            Count = inner.Count + (_hasValues ? values.Length : 0);
            return more;
        }

        public override void Dispose() => inner.Dispose();

        private bool IsAdded(int column) => _hasValues && column >= width && column < width + values.Length;

        private int Own(int column) => _hasValues && column >= width ? column - values.Length : column;
    }
}
