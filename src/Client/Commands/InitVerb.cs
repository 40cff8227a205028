using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Client.Commands;

internal sealed class InitVerb : IVerb
{
    private const string Prefix = "sweeps/";
    private const string Extension = ".yaml";

    /// <summary>The resources of the bundled sweeps, by their paths under sweeps/.</summary>
    private static readonly SortedDictionary<string, string> Bundled = new(
        typeof(InitVerb)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal) && name.EndsWith(Extension, StringComparison.Ordinal))
            .ToDictionary(name => name[Prefix.Length..^Extension.Length].Replace('\\', '/')),
        StringComparer.Ordinal
    );

    private static readonly Argument<string> Example = new("EXAMPLE")
    {
        Description = string.Join(", ", Bundled.Keys),
        DefaultValueFactory = _ => "quickstart",
    };

    public bool ReachesCluster => false;

    public Command Describe() => new("init", "Writes a commented sweep file here, with a schema for editors") { Example };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var asked = invocation.Get(Example).Replace(Extension, "", StringComparison.Ordinal);
        var example = Bundled.Keys.FirstOrDefault(name => name == asked || name.EndsWith($"/{asked}", StringComparison.Ordinal))
            ?? throw new InputException($"no example {Wording.Quote(asked)}; {Wording.Suggest(asked, Bundled.Keys)}");
        var path = Path.GetFileName(example) + Extension;

        // An example's program is named as it is, but for underscores, which Python needs.
        var stem = $"{Prefix}{example}.";
        var programs = typeof(InitVerb)
            .Assembly.GetManifestResourceNames()
            .Where(name => name != Bundled[example] && name.Replace('\\', '/').Replace('_', '-').StartsWith(stem, StringComparison.Ordinal))
            .ToDictionary(name => name.Split('/', '\\')[^1]);
        if (programs.Keys.Prepend(path).FirstOrDefault(Path.Exists) is { } taken)
        {
            throw new InputException(new Place(taken), "it exists already, and is left as it is");
        }

        AtomicFile.WriteText(SweepSchema.FileName, SweepSchema.Json());
        AtomicFile.WriteText(path, $"# yaml-language-server: $schema={SweepSchema.FileName}\n{await Read(Bundled[example])}");
        foreach (var (name, resource) in programs)
        {
            AtomicFile.WriteText(name, await Read(resource));
        }

        var (written, flag) =
            programs.Count == 0 ? ("", "") : ($"Its model is {Wording.List(programs.Keys)}. ", $" {Flags.AllowCommands.Name}");
        invocation.Terminal.Result(path);
        invocation.Terminal.Progress($"{written}To check it: genopheno plan {path}. To run it: genopheno run {path}{flag}");
        return ExitCode.Done;
    }

    private static async Task<string> Read(string resource)
    {
        using var text = new StreamReader(typeof(InitVerb).Assembly.GetManifestResourceStream(resource)!);
        return await text.ReadToEndAsync();
    }
}
