using System.Text.Json.Serialization;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Own;

/// <summary>How a parameter's default was written, which decides how its values reach the program: 1 and 1.0 differ to Python.</summary>
internal enum OwnKind
{
    Whole,
    Real,
    Word,
}

internal sealed record OwnParameter(string Name, ParameterValue Default, OwnKind Kind);

/// <summary>A user's model as the sweep file declares it. It is stored with each experiment, and in its model's card.</summary>
/// <param name="Command">As written, with the paths of its own files relative to their folder.</param>
/// <param name="Digest">Of those files' names and contents.</param>
/// <param name="Archive">The hash of their tar file in the dataset store.</param>
internal sealed record OwnProgram(IReadOnlyList<string> Command, IReadOnlyList<OwnParameter> Parameters, string Digest, string Archive)
{
    public int Format { get; init; } = 1;

    /// <summary>The full paths of those words of the command that are not copied, such as a virtual environment's python.</summary>
    public Dictionary<string, string>? Outside { get; init; }

    public bool UsesCsv { get; init; }

    public bool UsesGpu { get; init; }

    public double? MemoryBytes { get; init; }

    [JsonIgnore]
    public IEnumerable<string> Arguments => Command.Select(word => Outside?.GetValueOrDefault(word) ?? word);

    /// <summary>What enters an experiment's id: no path of any machine, and nothing that only says where it may run.</summary>
    public IEnumerable<string> Identity() =>
        [
            $"program {Digest} {(UsesCsv ? "csv" : "npy")} {Command.Count}",
            .. Command,
            .. Parameters.Select(parameter => $"{parameter.Name} {parameter.Kind}").Order(StringComparer.Ordinal),
        ];
}
