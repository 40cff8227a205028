using System.CommandLine;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Prediction;

namespace GenoPheno.Client.Commands;

internal sealed class PredictVerb : IVerb
{
    private static readonly Argument<string[]> Genotypes = new("GENOTYPES")
    {
        Description = "Files, in any format that a sweep can read",
        Arity = ArgumentArity.OneOrMore,
    };
    private static readonly Option<string?> Out = new("--out")
    {
        Description = "Writes the CSV here, and not to standard output",
        HelpName = "FILE",
    };
    private static readonly Option<bool> IgnoreAlleles = new("--ignore-alleles")
    {
        Description = "Takes each locus's first allele for the training data's first, whatever its name",
    };

    public bool ReachesCluster => false;

    public Command Describe() =>
        new("predict", "Applies a finished experiment to new genotypes")
        {
            Flags.ExperimentFolder,
            Genotypes,
            Out,
            IgnoreAlleles,
            Flags.Hints,
            Flags.AllowCommands,
        };

    public Task<ExitCode> Run(Invocation invocation)
    {
        var scratch = invocation.Get(Flags.AllowCommands) ? Directory.CreateTempSubdirectory("genopheno-") : null;
        try
        {
            Predict(
                invocation,
                scratch is null ? null : new Permit(scratch.FullName, invocation.Terminal.Progress, () => { }, invocation.Interrupted)
            );
            return Task.FromResult(ExitCode.Done);
        }
        finally
        {
            scratch?.Delete(recursive: true);
        }
    }

    private static void Predict(Invocation invocation, Permit? permit)
    {
        var (model, genotypes) = (
            Predictions.Load(invocation.Get(Flags.ExperimentFolder), permit),
            PathPattern.Require(invocation.Get(Genotypes))
        );
        var hints = HintsReader.FromOverrides(invocation.Get(Flags.Hints) ?? []);
        void Write(Stream stream)
        {
            using var csv = new StreamWriter(stream, leaveOpen: true);
            Predictions.Write(
                model,
                new PredictionInput(genotypes, hints, invocation.Get(IgnoreAlleles)),
                csv,
                invocation.Terminal.Warn,
                invocation.Interrupted
            );
        }

        if (invocation.Get(Out) is { } path)
        {
            AtomicFile.Write(Destination(path, genotypes), Write);
        }
        else
        {
            Write(Console.OpenStandardOutput());
        }
    }

    private static string Destination(string path, List<string> genotypes)
    {
        var full = Path.GetFullPath(path.Length == 0 ? "." : path);
        var fault =
            Directory.Exists(full) ? "is a folder"
            : !Directory.Exists(Path.GetDirectoryName(full)) ? "lies in a folder that does not exist"
            : genotypes.Exists(file => Path.GetFullPath(file) == full) ? "would overwrite the genotypes"
            : null;
        return fault is null ? full : throw new InputException($"--out {Wording.Quote(path)} {fault}");
    }
}
