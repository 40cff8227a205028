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
            .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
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
        if (Path.Exists(path))
        {
            throw new InputException(new Place(path), "it exists already, and is left as it is");
        }

        using var text = new StreamReader(typeof(InitVerb).Assembly.GetManifestResourceStream(Bundled[example])!);
        AtomicFile.WriteText(SweepSchema.FileName, SweepSchema.Json());
        AtomicFile.WriteText(path, $"# yaml-language-server: $schema={SweepSchema.FileName}\n{await text.ReadToEndAsync()}");
        invocation.Terminal.Result(path);
        invocation.Terminal.Progress($"To check it: genopheno plan {path}. To run it: genopheno run {path}");
        return ExitCode.Done;
    }
}
