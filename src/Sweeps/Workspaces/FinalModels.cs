using System.Text;
using GenoPheno.Genetics.Storage;

namespace GenoPheno.Sweeps.Workspaces;

/// <summary>sweeps/NAME/final/ENVIRONMENT: copies of the final models, under names that stay when another model wins.</summary>
internal static class FinalModels
{
    private const string StampFile = ".final.json";
    private const string StagingFolder = ".staged";
    private const int LongestName = 60;

    private static readonly string ModelFile = new ExperimentFolder("").Model;

    /// <summary>The final models that have finished.</summary>
    public static IEnumerable<(string Environment, ExperimentView Experiment, string Folder)> Of(SweepView sweep) =>
        from final in sweep.Plan.Finals
        let experiment = sweep.Experiments.First(experiment => experiment.Config.Id == final.Value.Id)
        where experiment.Result is not null
        select (final.Key, experiment, Path.Combine(sweep.Folder.Final, FolderName(final.Key, sweep.Plan.Finals.Keys)));

    /// <summary>Brings them up to date. What the user has put in such a folder stays there.</summary>
    public static void Publish(SweepView sweep)
    {
        var volume = sweep.Folder.Volume;
        if (sweep is { Status: SweepStatus.Finished, Plan.Finale: not null } && volume.Has(sweep.Folder.Final))
        {
            // Those of earlier data must not pass for this sweep's. Their experiments still have them.
            Directory.GetDirectories(sweep.Folder.Final).Except(Of(sweep).Select(final => final.Folder)).ToList().ForEach(Withdraw);
        }

        foreach (var (_, (config, source, _, _, _), target) in Of(sweep).Where(final => volume.Has(final.Experiment.Folder.Model)))
        {
            var (stampPath, model) = (Path.Combine(target, StampFile), new ExperimentFolder(target).Model);
            if (volume.ReadJsonIfWhole<Stamp>(stampPath)?.Experiment == config.Id && volume.Has(model))
            {
                continue;
            }

            // The model goes first and comes last, so that `predict` never meets it beside another's files.
            Withdraw(volume.MakeFolder(target));
            var staged = Path.Combine(target, StagingFolder);
            source.CopyModelTo(volume.MakeFolder(staged));
            var tables = Directory.GetFiles(source.Root, "*.csv").Where(file => file != source.Predictions);
            tables.Append(source.Result).ToList().ForEach(file => source.CopyFile(file, staged));
            string[] entries = [.. new DirectoryInfo(staged).GetFileSystemInfos().Select(entry => entry.Name)];
            StoredJson.Write(stampPath, new Stamp(config.Id, entries));
            foreach (var name in entries.OrderBy(name => name == ModelFile))
            {
                Remove(Path.Combine(target, name));
                Directory.Move(Path.Combine(staged, name), Path.Combine(target, name));
            }

            Remove(staged);
        }

        void Withdraw(string folder)
        {
            var ours = volume.ReadJsonIfWhole<Stamp>(Path.Combine(folder, StampFile))?.Entries ?? [];
            foreach (var name in ours.OrderBy(name => name != ModelFile).Append(StagingFolder).Append(StampFile))
            {
                Remove(Path.Combine(folder, Path.GetFileName(name)));
            }

            if (Directory.GetFileSystemEntries(folder).Length == 0)
            {
                Directory.Delete(folder);
            }
        }
    }

    /// <summary>
    /// The environment's own name where every file system takes that, and otherwise a likeness with a mark that keeps it apart.
    /// </summary>
    private static string FolderName(string environment, IEnumerable<string> all)
    {
        var runes = environment.EnumerateRunes().Take(LongestName);
        var safe = string.Concat(
            runes.Select(rune => Rune.IsControl(rune) || @"/\:*?""<>|".Contains($"{rune}", StringComparison.Ordinal) ? "_" : $"{rune}")
        );
        safe = safe.Trim('.', ' ');
        var isAlone = all.Count(other => other.Equals(environment, StringComparison.OrdinalIgnoreCase)) == 1;
        return safe == environment && isAlone ? safe : $"{safe}_{new ContentHash().Add(environment).ToString()[..6]}";
    }

    private static void Remove(string path)
    {
        if (Directory.Exists(path))
        {
            Directory.Delete(path, recursive: true);
        }
        else
        {
            File.Delete(path);
        }
    }

    /// <param name="Entries">The files and folders that are ours to replace.</param>
    private sealed record Stamp(string Experiment, string[] Entries)
    {
        public int Format { get; init; } = 1;
    }
}
