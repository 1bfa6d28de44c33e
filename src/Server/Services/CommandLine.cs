using GridCV.Engine;
using GridCV.Server.Uploads;
using GridCV.Workflows.Options;

namespace GridCV.Server.Services;

/// <summary>Writes the command that does what a page does.</summary>
internal static class CommandLine
{
    /// <summary>The words after <c>gridcv</c>, quoted for a POSIX shell where they need it.</summary>
    public static string Of(params IEnumerable<string> words) =>
        string.Join(' ', words.Select(Quote).Prepend("gridcv"));

    public static string Flag(OptionKey key) => OptionKey.Spell(key.ToString());

    public static string[] WordsOf(GivenOption given) => given.Option switch
    {
        var option when option == UploadForm.Data => [given.Text],
        { Form: OptionForm.Switch } option => [Flag(option.Key)],
        { IsRepeatable: true } option =>
            [.. given.Text.Split(OptionDefinition.Separator).SelectMany(text => new[] { Flag(option.Key), text })],
        var option => [Flag(option.Key), given.Text],
    };

    private static string Quote(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || "_-+=.,:/@".Contains(letter))
            ? word
            : $"'{word.Replace("'", @"'\''")}'";
}
