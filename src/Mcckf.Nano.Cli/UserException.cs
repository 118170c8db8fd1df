namespace Mcckf.Nano.Cli;

/// <summary>The run cannot go on. The message names the cause, and what the user can change.</summary>
internal sealed class UserException(string message) : Exception(message)
{
    /// <summary>A user's text, short enough for a message.</summary>
    public static string Quote(string text) => $"'{(text.Length > 40 ? text[..37] + "..." : text)}'";
}
