using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Genetics.Reading.Genotypes;
using GenoPheno.Genetics.Reading.Genotypes.Sites;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Models.Own;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Workspaces;

namespace GenoPheno.Sweeps.Prediction;

/// <param name="IgnoresAlleles">
/// Whether the file's first allele is the training data's first at every locus, whatever they are called.
/// </param>
public sealed record PredictionInput(IReadOnlyList<string> Paths, ReadingHints Hints, bool IgnoresAlleles = false);

/// <summary>
/// Applies a finished experiment to new genotypes. For a built-in model, its model.safetensors is all that this reads of it.
/// </summary>
public static class Predictions
{
    /// <param name="experiment">The experiment's folder, or the model's file.</param>
    public static StoredModel Load(string experiment) => Load(experiment, permit: null);

    internal static StoredModel Load(string experiment, Permit? permit)
    {
        var path = File.Exists(experiment) ? experiment : new ExperimentFolder(experiment).Model;
        try
        {
            return File.Exists(path)
                ? StoredModel.Read(Volume.Unmarked, path, permit)
                : throw new InputException(
                    new Place(experiment),
                    Directory.Exists(experiment)
                        ? "it has no model.safetensors, so it is not the folder of a finished experiment"
                        : "no such folder"
                );
        }
        catch (InvalidDataException damage)
        {
            throw new InputException(damage.Message);
        }
    }

    /// <summary>
    /// Writes <c>id,environment,predicted</c>, in the phenotype's units. Nothing is written unless the genotypes are sound.
    /// </summary>
    public static void Write(StoredModel stored, PredictionInput input, TextWriter csv, Action<string> warn, CancellationToken cancellation)
    {
        var (card, (paths, hints, ignoresAlleles)) = (stored.Card, input);
        var context = new ReadingContext(hints)
        {
            KnownLoci = [.. card.Loci.Select(locus => locus.Name)],
            UsualCoding = card.Coding,
            ExpectsHeterozygotes = card.HasHeterozygotes,
            UsualAlleles = card.Loci.Select(locus => locus.Alleles).Distinct().ToList() is [var common] ? common : null,
            Trained = new TrainedSites(card.Loci.Select(locus => (locus.Name, locus.Alleles, locus.Mean)), card.Coding),
        };
        var scratch = Directory.CreateTempSubdirectory("genopheno-");
        try
        {
            // Through a store of its own, so that values are rounded exactly as they were for training.
            var store = new DatasetStore(scratch.FullName);
            var import = GenotypeImporter.Import(paths, context, store, _ => cancellation.ThrowIfCancellationRequested());
            import.Warnings.ToList().ForEach(warn);
            using var matrix = store.OpenGenotypes(import.Hash);
            var file = new Place(paths[0]);
            var matches = new LocusMatcher(card, import, matrix.Manifest, file, warn).Match(ignoresAlleles);
            using var predictor = stored.Model.ApplyTo(new AlignedGenotypes(matrix, matches, card, file, warn), Environment.ProcessorCount);
            csv.Write(Csv.Line("id", "environment", "predicted"));
            foreach (var (index, environment) in card.Environments.Index())
            {
                foreach (var individuals in predictor.Batches(Enumerable.Range(0, matrix.Manifest.Individuals)))
                {
                    cancellation.ThrowIfCancellationRequested();
                    csv.Write(
                        string.Concat(
                            individuals.Zip(predictor.Predict(Samples.In(index, individuals)), (individual, value) =>
                                Csv.Line(matrix.Manifest.IdOf(individual), environment.Name, environment.Scale.Undo(value))
                            )
                        )
                    );
                }
            }
        }
        finally
        {
            scratch.Delete(recursive: true);
        }
    }
}
