using System.Text;
using System.Text.Json;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Planning;
using Microsoft.Extensions.Logging;
using Spectre.Console;

namespace GenoPheno.Client.Output;

/// <summary>Results go to standard output; progress, warnings and errors go to standard error.</summary>
internal sealed class Terminal : IPlanningLog
{
    private readonly TextWriter _results;
    private readonly TextWriter _messages;

    public Terminal()
    {
        Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        (_results, _messages) = (Console.Out, Console.Error);
    }

    /// <summary>Set while a live display owns standard error, so that messages appear above it.</summary>
    public IAnsiConsole? Live { get; set; }

    public static string Shorten(string path) =>
        Path.GetRelativePath(Environment.CurrentDirectory, path) is var relative && !relative.StartsWith("..", StringComparison.Ordinal)
            ? relative
            : path;

    public void Result(string text) => _results.WriteLine(text);

    public void Json<T>(T value) => Result(JsonSerializer.Serialize(value, StoredJson.Indented));

    public void Progress(string message)
    {
        if (Live is { } console)
        {
            console.WriteLine(Wording.Printable(message));
        }
        else
        {
            _messages.WriteLine(Wording.Printable(message));
        }
    }

    public void Warn(string message) => Progress($"warning: {message}");

    /// <param name="isPlaced">Then the line starts with its file and position, as editors expect.</param>
    public void Error(string message, bool isPlaced = false) => Progress(isPlaced ? message : $"error: {message}");

    public void ReceiveOnRequest(ILoggingBuilder logging) => Receive(logging, LogLevel.None);

    /// <summary>Shows the product's log from <paramref name="level"/> up. GENOPHENO_LOG=debug, or another level, adds Orleans's.</summary>
    public void Receive(ILoggingBuilder logging, LogLevel level)
    {
        var isAsked = Enum.TryParse<LogLevel>(Environment.GetEnvironmentVariable("GENOPHENO_LOG"), ignoreCase: true, out var asked);
        logging.SetMinimumLevel(isAsked ? asked : LogLevel.None).AddFilter(nameof(GenoPheno), isAsked ? asked : level);
        logging.AddProvider(new TerminalLog(this, withTime: isAsked || level < LogLevel.Warning));
    }
}
