using GridCV.Engine;

namespace GridCV.Contracts.Messages;

/// <summary>Checks the names that clients send, before they reach a log or the store.</summary>
internal static class Hashes
{
    public static bool IsId(string id) => IsHex(id, 16);

    public static string CheckId(string id) => IsId(id)
        ? id
        : throw new InputException("A sweep's id is 16 characters from 0-9 and a-f. `gridcv status` lists the sweeps.");

    public static string CheckDataset(string hash) =>
        IsHex(hash, 64) ? hash : throw new InputException("A dataset's hash is 64 characters from 0-9 and a-f.");

    private static bool IsHex(string? text, int length) =>
        text?.Length == length && text.All(char.IsAsciiHexDigitLower);
}
