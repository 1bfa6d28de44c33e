using System.Text;

namespace GridCV.Formats.Files;

/// <summary>
/// Describes a file format: how to recognise it and what to call it. To be read, a format also implements
/// <c>IArrayFormat</c>, <c>ISheetFormat</c> or both; or <see cref="IArchiveFormat"/>.
/// </summary>
internal abstract class FileFormat
{
    /// <summary>What a file of this format is called in a message, such as "a PNG image".</summary>
    public abstract string Name { get; }

    /// <summary>
    /// Its name in a list of the formats that are read, such as "PNG". Null for one that holds no data itself.
    /// </summary>
    public abstract string? Family { get; }

    /// <summary>The usual extensions. They only decide which files of a folder are data.</summary>
    public virtual IReadOnlyList<string> Extensions => [];

    /// <summary>
    /// True for a format whose files often lie beside the data, as photographs or as copies. A folder's files of such
    /// a format are data only if it holds little else.
    /// </summary>
    public virtual bool IsOftenACopy => false;

    /// <summary>True for a format that holds arrays of any shape, as opposed to pictures and sheets.</summary>
    public virtual bool HoldsArrays => false;

    /// <summary>True for a format whose arrays have MATLAB's order of axes.</summary>
    public virtual bool IsMatlab => false;

    public abstract bool Recognises(FileHead head);
}

/// <summary>A format that is recognised only to tell the user what to do instead.</summary>
/// <param name="description">Completes the sentence "The file is ...".</param>
/// <param name="recognises">Tests the start of a file.</param>
internal sealed class UnsupportedFormat(string description, Func<FileHead, bool> recognises) : FileFormat
{
    /// <summary>
    /// A kind of file that starts with one of these signatures, whose characters each stand for a byte.
    /// </summary>
    public UnsupportedFormat(string kind, string remedy, params string[] signatures)
        : this(
            $"{kind}, which is not supported. {remedy}",
            head => signatures.Any(signature => head.Bytes.StartsWith(Encoding.Latin1.GetBytes(signature))))
    {
    }

    public override string Name => description;

    public override string? Family => null;

    public override bool Recognises(FileHead head) => recognises(head);
}
