using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Prediction;
using GenoPheno.Tracking.Packaging;

namespace GenoPheno.Client.Commands;

internal sealed class ExportVerb : IVerb
{
    private static readonly Option<string?> Out = new("--out")
    {
        Description = $"The folder to make; by default {ModelPackage.Folder} in the experiment's",
        HelpName = "FOLDER",
    };

    public bool ReachesCluster => false;

    public Command Describe() => new("export", "Writes a finished experiment as an MLflow model, in ONNX") { Flags.ExperimentFolder, Out };

    public Task<ExitCode> Run(Invocation invocation)
    {
        var experiment = invocation.Get(Flags.ExperimentFolder);

        // Loading a user's own model starts no program, and that is as far as it gets.
        var files = ModelPackage.Of(Predictions.Load(experiment, new Permit("", _ => { }, () => { }, invocation.Interrupted)))
            ?? throw new InputException(new Place(experiment), "its model cannot be exported; apply it with `genopheno predict`");
        var folder = invocation.Get(Out)
            ?? Path.Combine(File.Exists(experiment) ? Path.GetDirectoryName(experiment)! : experiment, ModelPackage.Folder);
        bool IsInTheWay(string path, byte[] content) =>
            Path.Exists(path) && !(File.Exists(path) && File.ReadAllBytes(path).SequenceEqual(content));
        if (folder.Length == 0 || File.Exists(folder) || files.Any(file => IsInTheWay(Path.Combine(folder, file.Key), file.Value)))
        {
            throw new InputException(
                $"{Wording.Quote(folder)} is a file or holds another model, and is left as it is; name a new folder with --out"
            );
        }

        Directory.CreateDirectory(folder);
        foreach (var (name, content) in files)
        {
            AtomicFile.Write(Path.Combine(folder, name), stream => stream.Write(content));
        }

        invocation.Terminal.Result(folder);
        return Task.FromResult(ExitCode.Done);
    }
}
