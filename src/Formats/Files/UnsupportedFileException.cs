using System.Diagnostics.CodeAnalysis;

namespace GridCV.Formats.Files;

/// <summary>
/// A file may well be valid, but uses a feature that is not read, or is past a limit. Copying it again would not help.
/// <see cref="InputFile.TranslateErrors{T}(Func{T})"/> puts the file's name to it.
/// </summary>
/// <param name="reason">Completes the sentence "The file is not supported: ...".</param>
/// <param name="remedy">What to do instead, as a sentence without its full stop.</param>
[SuppressMessage("Design", "CA1064", Justification = "It becomes an InputException before it leaves the library.")]
internal sealed class UnsupportedFileException(string reason, string remedy) : Exception($"{reason}. {remedy}.");
