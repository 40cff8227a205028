using System.CommandLine;
using GenoPheno.Client.Output;
using GenoPheno.Genetics;
using GenoPheno.Genetics.Reading;
using GenoPheno.Sweeps.Files;

namespace GenoPheno.Client.Commands;

internal sealed class InspectVerb : IVerb
{
    private static readonly Argument<string> Genotypes = new("GENOTYPES") { Description = "A file, or a quoted glob" };
    private static readonly Argument<string[]> Phenotypes = new("PHENOTYPES")
    {
        Description = "Files; the genotypes' may be among them",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public bool ReachesCluster => false;

    public Command Describe() => new("inspect", "Shows how data files are read") { Genotypes, Phenotypes, Flags.Hints, Flags.Json };

    public async Task<ExitCode> Run(Invocation invocation)
    {
        var (terminal, settings) = (invocation.Terminal, invocation.Get(Flags.Hints) ?? []);
        var (hints, traits) = (HintsReader.FromOverrides(settings), HintsReader.TraitsOf(settings));
        var genotypes = PathPattern.Require([invocation.Get(Genotypes)]);

        // One file under two spellings must be known for the same, or its traits would be read as loci.
        var phenotypes = PathPattern
            .Require(invocation.Get(Phenotypes))
            .ConvertAll(path => genotypes.Find(other => Path.GetFullPath(other) == Path.GetFullPath(path)) ?? path);
        var inspection = await Task.Run(() => Inspection.Of(genotypes, phenotypes, traits, hints)).WaitAsync(invocation.Interrupted);
        inspection.Warnings.ToList().ForEach(terminal.Warn);
        if (invocation.Get(Flags.Json))
        {
            terminal.Json(inspection);
        }
        else
        {
            Show(inspection, terminal);
        }

        var problems = inspection.Traits.Select(trait => trait.Problem).OfType<string>().Distinct().ToList();
        problems.ForEach(problem => terminal.Error(problem, isPlaced: true));
        return problems.Count == 0 ? ExitCode.Done : ExitCode.BadInput;
    }

    private static void Show(Inspection inspection, Terminal terminal)
    {
        var facts = inspection.Genotypes;
        static string Counted(int count, IReadOnlyList<string>? names) =>
            $"{count:N0} ({(names is null ? "unnamed" : Wording.List(names.Count < count ? [.. names.Take(names.Count / 2), "…", .. names.Skip(names.Count / 2)] : names))})";
        terminal.Result(
            $"""
            format         {facts.Format}
            layout         {facts.Layout}
            coding         {facts.Coding}
            individuals    {Counted(facts.Individuals, facts.SomeIds)}
            loci           {Counted(facts.Loci, facts.SomeLoci)}
            missing calls  {facts.Missing:N0}
            """
        );
        if (inspection.Traits.Count > 0)
        {
            terminal.Result("");
            var rows = inspection.Traits.Select(trait =>
                (string?[])
                    [
                        trait.Name,
                        $"{trait.Matched}",
                        trait.MatchedBy ?? "unusable",
                        $"{trait.Values}",
                        $"{trait.Missing}",
                        $"{trait.Mean:G5}",
                        $"{trait.Deviation:G5}",
                    ]
            );
            new TextTable(["trait", "matched", "by", "values", "missing", "mean", "sd"], rows).WriteTo(terminal);
        }

        if (inspection.NotTraits.Count > 0)
        {
            terminal.Result(
                $"\nTaken as errors of measurement, and used only if data.environments names them: {Wording.List(inspection.NotTraits)}"
            );
        }
    }
}
