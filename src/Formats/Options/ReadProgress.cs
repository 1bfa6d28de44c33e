namespace GridCV.Formats;

/// <summary>
/// How far a read has come. There is no total, since a file may be read several times or only in part.
/// </summary>
/// <param name="Path">The file that is being read.</param>
/// <param name="Files">The number of different files opened so far.</param>
/// <param name="Bytes">The number of bytes read so far, from all files.</param>
public sealed record ReadProgress(string Path, int Files, long Bytes);
