using GridCV.Formats.Context;

namespace GridCV.Formats.Arrays;

/// <summary>A file format that can be read as arrays of numbers.</summary>
internal interface IArrayFormat
{
    /// <summary>
    /// Lists the file's top-level variables. Their values are read later, on demand. A format that holds a single array
    /// gives it the empty name.
    /// </summary>
    IEnumerable<Variable> ReadVariables(ArrayFile arrays, ReadContext context);
}
