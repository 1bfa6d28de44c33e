namespace GridCV.Engine;

/// <summary>
/// The data or the options cannot be used. The message names the cause and the remedy, and is fit to show a user.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>The template is kept in Data, since fields do not survive the journey from a silo.</summary>
    private const string TemplateKey = "GridCV.Template";

    /// <summary>Creates the exception with a message for the user.</summary>
    public InputException(string message)
        : base(OptionKey.Spell(Printable(message))) => Data[TemplateKey] = Printable(message);

    /// <summary>Creates the exception with a message for the user and the fault behind it.</summary>
    public InputException(string message, Exception innerException)
        : base(OptionKey.Spell(Printable(message)), innerException) => Data[TemplateKey] = Printable(message);

    /// <summary>The keys of the options that the message mentions, such as <c>frame-interval</c>.</summary>
    public IReadOnlyList<string> OptionKeys => OptionKey.KeysIn(Template);

    /// <summary>The message with its placeholders, for quoting it in another fault.</summary>
    internal string Template => Data[TemplateKey] as string ?? Message;

    /// <summary>
    /// The message with your own names for the options. <see cref="Exception.Message"/> names their flags.
    /// </summary>
    /// <param name="nameOf">Gives the name to show for an option's key.</param>
    public string Describe(Func<string, string> nameOf)
    {
        ArgumentNullException.ThrowIfNull(nameOf);
        return OptionKey.Spell(Template, nameOf);
    }

    /// <summary>Throws one exception that lists the faults, if there are any.</summary>
    internal static void ThrowIfAny(IEnumerable<string> faults)
    {
        const int Shown = 10;
        var all = faults.ToList();
        if (all.Count > 0)
        {
            var rest = all.Count > Shown ? $"\n... and {all.Count - Shown} more." : "";
            throw new InputException(string.Join('\n', all.Take(Shown)) + rest);
        }
    }

    /// <summary>A message may quote a name from a file, which must not be able to steer a terminal.</summary>
    private static string Printable(string? message) =>
        string.Concat((message ?? "").Select(letter => char.IsControl(letter) && letter != '\n' ? '?' : letter));
}
