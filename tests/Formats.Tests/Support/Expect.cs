using GridCV.Engine;

namespace GridCV.Formats.Tests;

internal static class Expect
{
    /// <summary>The datasets have the same frames, bit for bit.</summary>
    public static void SameFrames(Dataset expected, Dataset actual)
    {
        Assert.Equal(
            (expected.Assets.Count, expected.Rows, expected.Columns),
            (actual.Assets.Count, actual.Rows, actual.Columns));
        foreach (var (want, got) in expected.Assets.Zip(actual.Assets))
        {
            Assert.Equal(want.FrameNumbers.ToArray(), got.FrameNumbers.ToArray());
            Assert.Equal(want.Values.ToArray(), got.Values.ToArray());
        }
    }

    /// <summary>Reading is refused, with a message that has all of these words in it.</summary>
    public static void Refused(Func<object> read, params string[] words)
    {
        var message = Assert.Throws<InputException>(read).Message;
        Assert.True(
            words.All(word => message.Contains(word, StringComparison.Ordinal)),
            $"Not all of [{string.Join('|', words)}] are in: {message}");
    }

    public static void Noticed(ReadResult result, string words) =>
        Assert.True(
            result.Notices.Any(notice => notice.Contains(words, StringComparison.Ordinal)),
            $"'{words}' is not in: {string.Join('\n', result.Notices)}");

    public static void NotNoticed(ReadResult result, string words) =>
        Assert.DoesNotContain(result.Notices, notice => notice.Contains(words, StringComparison.Ordinal));

    /// <summary>Runs every case, and reports all that fail under their names.</summary>
    public static void Each<T>(IEnumerable<T> cases, Func<T, string> name, Action<T> check)
    {
        var outcomes = cases.Select(item => (Name: name(item), Fault: Record.Exception(() => check(item)))).ToList();
        var faults = outcomes.Where(outcome => outcome.Fault is not null)
            .Select(outcome => $"{outcome.Name}: {outcome.Fault!.Message}");
        Assert.NotEmpty(outcomes);
        Assert.True(!faults.Any(), string.Join('\n', faults));
    }
}
