using GridCV.Formats.Excel;
using GridCV.Formats.Files;
using GridCV.Formats.Hdf5;
using GridCV.Formats.Images;
using GridCV.Formats.Matlab;
using GridCV.Formats.NumPy;
using GridCV.Formats.Text;

namespace GridCV.Formats.Reading;

/// <summary>
/// Every file format that is recognised. A new format is one <see cref="FileFormat"/> and one line here.
/// </summary>
internal static class FileFormats
{
    /// <summary>The first that recognises a file wins, so formats without a signature come last.</summary>
    public static FormatList All { get; } = new(
    [
        new UnsupportedFormat("empty", head => head.Bytes.IsEmpty),
        new NpyFormat(),
        new NpzFormat(),
        new Mat73Format(),
        new Hdf5Format(),
        new TiffFormat(),
        new PngFormat(),
        new WorkbookFormat(),
        new UnsupportedFormat(
            "a zip archive that is neither .npz nor .xlsx. Unpack it, or save it as one of those",
            head => head.IsZip),
        new Mat5Format(),
        new UnsupportedFormat(
            "a MAT file that is cut off or damaged",
            head => head.Bytes.StartsWith("MATLAB "u8) && head.Bytes.IndexOf("MAT-file"u8) > 0),
        new UnsupportedFormat(
            "a JPEG image. Export the temperatures as TIFF, CSV or xlsx from the camera's software",
            head => head.Bytes is [0xFF, 0xD8, 0xFF, ..]),
        new UnsupportedFormat("compressed with gzip. Unpack it first", head => head.Bytes is [0x1F, 0x8B, ..]),
        new UnsupportedFormat(
            "a Python pickle, which can run code and is never read. Save plain arrays with numpy.save",
            head => head.Bytes is [0x80, >= 2 and <= 5, ..]),
        new UnsupportedFormat("a Parquet file. Save the table as CSV", head => head.Bytes.StartsWith("PAR1"u8)),
        new Mat4Format(),
        new TextFormat(),
    ]);
}
