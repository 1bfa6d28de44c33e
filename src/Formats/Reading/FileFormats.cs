using GridCV.Formats.Archives;
using GridCV.Formats.Excel;
using GridCV.Formats.Files;
using GridCV.Formats.Hdf5;
using GridCV.Formats.Images;
using GridCV.Formats.Matlab;
using GridCV.Formats.NumPy;
using GridCV.Formats.Parquet;
using GridCV.Formats.Text;
using GridCV.Formats.Waveforms;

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
        new JpegFormat(),
        new BmpFormat(),
        new FlirFormat(),
        new WavFormat(),
        new UnsupportedFormat(
            "an OpenDocument file, which is not supported. Save it as .xlsx or CSV",
            head => head.ZipEntries is ["mimetype", ..] && head.ZipEntries.Contains("content.xml")),
        new WorkbookFormat(),
        new ParquetFormat(),
        new Mat5Format(),
        new ZipFormat(),
        new GzipFormat(),
        new ZstandardFormat(),
        new TarFormat(),
        new UnsupportedFormat(
            "a MAT file that is cut off or damaged. Copy or export it again",
            head => head.Bytes.StartsWith("MATLAB "u8) && head.Bytes.IndexOf("MAT-file"u8) > 0),
        new UnsupportedFormat(
            "a Python pickle, which is not supported, since it can run code. Save plain arrays with numpy.save",
            head => head.Bytes is [0x80, >= 2 and <= 5, ..]),
        new UnsupportedFormat(
            "a video, which is not supported. Export its frames as TIFF or PNG",
            head => head.Bytes is [_, _, _, _, .. var rest]
                && (rest.StartsWith("ftyp"u8) || (head.Bytes.StartsWith("RIFF"u8) && rest.IndexOf("AVI "u8) == 4))),
        new UnsupportedFormat(
            "packed with bzip2, xz, 7-Zip, RAR or LZ4",
            "Unpack it, or pack it as .zip, .gz or .zst",
            [
                .. "123456789".Select(level => $"BZh{level}1AY&SY"),
                "\u00FD7zXZ\0",
                "7z\u00BC\u00AF",
                "Rar!\u001A",
                "\u0004\"M\u0018",
            ]),
        new UnsupportedFormat("a FLIR file of an older kind", FlirReader.ExportThem, "AFF\0", "FPF Public Image"),
        new UnsupportedFormat("a GIF or JPEG 2000 image", "Save it as TIFF or PNG", "GIF87a", "GIF89a", "\0\0\0\fjP  "),
        new UnsupportedFormat(
            "a classic netCDF file", "Convert it with nccopy -k nc4", "CDF\u0001", "CDF\u0002", "CDF\u0005"),
        new UnsupportedFormat("an HDF4 file", "Convert it with h4toh5", "\u000E\u0003\u0013\u0001"),
        new UnsupportedFormat("an encrypted Parquet file", "Save it without encryption", "PARE\u0015"),
        new UnsupportedFormat(
            "an Arrow, TDMS, SQLite or R data file",
            "Save the table as Parquet or CSV",
            "ARROW1\0", "TDSm", "SQLite format 3\0", "X\n\0\0\0", "RDX2\nX", "RDX3\nX"),
        new Mat4Format(),
        new TextFormat(),
    ]);
}
