using System.Text.RegularExpressions;
using GenoPheno.Genetics;
using GenoPheno.Models.Own;

namespace GenoPheno.Silo.Workers;

/// <summary>
/// The libtorch that workers load: the one that came with the build, or one that the machine has. The silo only looks at its files.
/// </summary>
/// <param name="Folder">Null for the bundled one.</param>
internal sealed partial record Libtorch(string? Folder, bool HasCuda)
{
    /// <summary>TorchSharp is compiled against this one's C++ interface, which changes from one minor version to the next.</summary>
    public const string Version = "2.10";

    public const string FolderVariable = "GENOPHENO_LIBTORCH";
    public const string Remedy = $"name the lib folder of a PyTorch {Version} from pip or conda with --libtorch";

    private const string LibraryPath = "LD_LIBRARY_PATH";

    /// <summary>Null in a build without one, and on a platform for which none is published.</summary>
    public static Libtorch? Bundled =>
        AppContext.GetData("GenoPheno.TorchBackend") is string backend ? new Libtorch(null, backend == "cuda") : null;

    /// <param name="path">The folder of libtorch.so, or the one above it.</param>
    public static Libtorch At(string path)
    {
        if (!OperatingSystem.IsLinux())
        {
            throw new InputException("--libtorch works on Linux only");
        }

        var root = Path.TrimEndingDirectorySeparator(Path.GetFullPath(path.Length == 0 ? "." : path));
        var folder = Array.Find([root, Path.Combine(root, "lib")], candidate => File.Exists(Path.Combine(candidate, "libtorch.so")))
            ?? throw new InputException(
                $"--libtorch: {root} {(Directory.Exists(root) ? "has no libtorch.so" : "is not a folder")}; name pip's site-packages/torch/lib, or the lib of a conda environment with PyTorch {Version}"
            );
        if (folder.AsSpan().ContainsAny(':', ';', '$'))
        {
            throw new InputException($"--libtorch: the system's loader cannot search {folder}, as it has a ':', ';' or '$'; link to it");
        }

        return VersionBeside(folder) is { } found && found != Version
            ? throw new InputException(WrongVersion(folder, found))
            : new Libtorch(folder, File.Exists(Path.Combine(folder, "libtorch_cuda.so")));
    }

    public static string WrongVersion(string folder, string found) =>
        $"--libtorch: {folder} holds libtorch {found}, and this build needs {Version}; install PyTorch {Version}";

    /// <summary>
    /// Prepares a worker's environment. The libraries that libtorch needs, libstdc++ among them, must be found before .NET starts.
    /// </summary>
    public void Equip(IDictionary<string, string?> variables)
    {
        if (Folder is null)
        {
            return;
        }

        // pip keeps CUDA's libraries in packages of their own, beside torch.
        var nvidia = Path.GetFullPath(Path.Combine(Folder, "..", "..", "nvidia"));
        var cuda = Directory.Exists(nvidia) ? Directory.GetDirectories(nvidia).Select(package => Path.Combine(package, "lib")) : [];
        var inherited = variables.TryGetValue(LibraryPath, out var paths) ? paths?.Split(':', StringSplitOptions.RemoveEmptyEntries) : null;
        variables[ProgramEnvironment.OuterLibraryPath] = paths ?? "";
        variables[LibraryPath] = string.Join(':', [Folder, .. cuda.Where(Directory.Exists), .. inherited ?? []]);
        variables[FolderVariable] = Folder;
    }

    public override string ToString() => Folder is null ? "the bundled libtorch" : $"the libtorch in {Folder}";

    /// <summary>Null where no header or version.py says; the worker then asks the library itself.</summary>
    private static string? VersionBeside(string folder) =>
        ((string[])["include/torch/headeronly/version.h", "include/torch/csrc/api/include/torch/version.h", "version.py"])
            .Select(file => Path.GetFullPath(Path.Combine(folder, "..", file)))
            .Where(File.Exists)
            .Select(file => StatedVersion().Match(File.ReadAllText(file)))
            .FirstOrDefault(match => match.Success)
            ?.Result("${major}.${minor}");

    [GeneratedRegex(
        """#define TORCH_VERSION_MAJOR (?<major>\d+)[\s\S]*?#define TORCH_VERSION_MINOR (?<minor>\d+)|__version__ = ['"](?<major>\d+)\.(?<minor>\d+)"""
    )]
    private static partial Regex StatedVersion();
}
