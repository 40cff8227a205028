using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GenoPheno.Genetics.Storage;

/// <summary>The one JSON dialect of the workspace: snake_case names, enums as words, NaN as a string.</summary>
public static class StoredJson
{
    public static JsonSerializerOptions OneLine { get; } =
        new()
        {
            PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
            DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
            NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
            Converters = { new JsonStringEnumConverter(JsonNamingPolicy.SnakeCaseLower), new Recent.Texts() },
        };

    public static JsonSerializerOptions Indented { get; } = new(OneLine) { WriteIndented = true, NewLine = "\n" };

    public static string ToLine<T>(T value) => JsonSerializer.Serialize(value, OneLine);

    public static T FromLine<T>(string line) =>
        JsonSerializer.Deserialize<T>(line, OneLine) ?? throw new JsonException($"Expected a {typeof(T).Name}, found null.");

    public static void Write<T>(string path, T value, string? stagingFolder = null) =>
        AtomicFile.Write(path, stream => JsonSerializer.Serialize(stream, value, Indented), stagingFolder);

    /// <summary>Reads a file, or gives null where there is none.</summary>
    public static T? Read<T>(string path)
        where T : class => Volume.Unmarked.ReadJson<T>(path);

    /// <summary>Opens a file that another process may be appending to or replacing.</summary>
    public static FileStream OpenShared(string path) => new(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);

    /// <exception cref="InvalidDataException">It is damaged.</exception>
    internal static T? Parse<T>(Stream file, string path)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(file, OneLine);
        }
        catch (JsonException error)
        {
            throw new InvalidDataException($"{path} is damaged ({error.Message}) Delete it and run again.", error);
        }
    }
}
