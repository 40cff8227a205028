using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Files;

/// <summary>Reads <c>description</c> and <c>tags</c>, and refuses now what MLflow would refuse after the training.</summary>
internal static class LabelsReader
{
    private const int MostTags = 50;
    private const int LongestKey = 250;
    private const int LongestText = 2000;

    private static readonly string[] Reserved = ["mlflow.", "genopheno."];

    public static Labels Read(MapNode root)
    {
        var tags = root["tags"]?.AsMap("tags").Entries ?? [];
        return tags.Count > MostTags
            ? throw new InputException(tags[MostTags].Key.Place, $"there may be at most {MostTags} tags")
            : new Labels
            {
                Description = root["description"] is { } description ? Text(description, "description") : null,
                Tags = tags.ToDictionary(tag => Key(tag.Key), tag => Text(tag.Value, "a tag")),
            };
    }

    private static string Text(Node node, string name) =>
        node.AsScalar(name).Text is var text && text.Length > LongestText
            ? throw new InputException(node.Place, $"{name} may have at most {LongestText:N0} characters")
            : text.Contains('\0', StringComparison.Ordinal) ? throw new InputException(node.Place, $"{name} may not hold a NUL character")
            : text;

    private static string Key(ScalarNode key) =>
        key.Text is not ([not ('.' or ' '), ..] and { Length: <= LongestKey })
        || !key.Text.All(c => char.IsLetterOrDigit(c) || c is '_' or '-' or '.' or ' ')
            ? throw new InputException(
                key.Place,
                $"MLflow takes no tag named {Wording.Quote(key.Text)}; use up to {LongestKey} letters, digits, spaces and _ - . and start with no dot"
            )
        : Reserved.FirstOrDefault(prefix => key.Text.StartsWith(prefix, StringComparison.Ordinal)) is { } reserved
            ? throw new InputException(key.Place, $"tags that start with '{reserved}' are reserved")
        : key.Text;
}
