using System.Text;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Comparing;

/// <summary>A sweep file that is written for the user to edit. Its first line holds a hash of the rest, by which an edit shows.</summary>
internal sealed record Draft(string Name)
{
    private const string Heading = "# Written by `genopheno compare`, which never replaces it once you have edited it. Check: ";

    public OrderedDictionary<string, Entry> Data { get; } = [];

    public OrderedDictionary<string, Entry> Parameters { get; } = [];

    /// <summary>Comments at the end.</summary>
    public List<string> Remarks { get; } = [];

    public string Yaml
    {
        get
        {
            var body = new StringBuilder($"# To run it again: genopheno run {Name}.yaml\nname: {Name}\n");
            foreach (var (section, entries) in new[] { ("data", Data), ("parameters", Parameters) })
            {
                body.Append('\n').Append(section).Append(entries.Count > 0 ? ":\n" : ": {}\n");
                body.AppendJoin(
                    "",
                    entries.Select(entry =>
                        $"  {entry.Key}: {entry.Value.Yaml}{(entry.Value.Reason is { } why ? $"  {Comment(why)}" : "")}\n"
                    )
                );
            }

            body.Append("\nfinal: true  # trains each trait's winner on everybody\n");
            body.AppendJoin("", Remarks.Select((remark, index) => $"{(index == 0 ? "\n" : "")}{Comment(remark)}\n"));
            return $"{Heading}{Check(body.ToString())}\n{body}";
        }
    }

    public static bool IsUntouched(string yaml) =>
        yaml.ReplaceLineEndings("\n").Split('\n', 2) is [var first, var body] && first == Heading + Check(body);

    /// <summary>JSON's strings are YAML's too.</summary>
    public static string Quoted(IReadOnlyList<string> texts) =>
        texts is [var one] ? StoredJson.ToLine(one) : $"[{string.Join(", ", texts.Select(StoredJson.ToLine))}]";

    private static string Comment(string text) => $"# {Wording.Printable(text.ReplaceLineEndings(" "))}";

    private static string Check(string body) => new ContentHash().Add(body).ToString()[..12];

    internal sealed record Entry(string Yaml, string? Reason = null);
}
