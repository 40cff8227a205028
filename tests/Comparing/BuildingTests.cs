using GenoPheno.Genetics;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models;
using GenoPheno.Reports;
using GenoPheno.Reports.Leaders;
using GenoPheno.Sweeps.Analyses;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Housekeeping;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Search;
using GenoPheno.Sweeps.Workspaces;
using static GenoPheno.Tests.Comparing.Trial;

namespace GenoPheno.Tests.Comparing;

/// <summary>Experiments that build on others: ensembles, borrowers and final models.</summary>
public sealed class BuildingTests : IDisposable
{
    private const string Yield = $"name: built\ndata: {{{Data}, environments: yield}}\n";
    private const string Transfer = "name: built\ndata: {individuals: 1500, environments: [23, 27, 31, 35]}\n";

    private readonly Sandbox _sandbox = new();

    public BuildingTests() => Write(_sandbox);

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void An_ensemble_blends_the_best_configuration_of_each_model_and_its_id_follows_from_theirs()
    {
        const string Yaml = Yield + "parameters: {model: [ensemble, linear, sparse], max_order: [1, 2]}\nanalyses: [effects]";
        Assert.Equal(1, _sandbox.Plan(Yaml).Undecided);

        var sweep = _sandbox.Sweep(Yaml);

        var (linear, paired, ensemble) = (sweep.Experiments[0], sweep.Experiments[2], sweep.Experiments[3]);
        Assert.Equal([linear.Config.Id, paired.Config.Id], ensemble.Config.Inputs!.Select(input => input.Id));
        Assert.Equal(ensemble.Config.Id, _sandbox.Plan(Yaml, "max_order=2").Experiments[^1].Id);
        Assert.NotEqual(ensemble.Config.Id, _sandbox.Plan(Yaml, "max_order=1").Experiments[^1].Id);
        var weights = StoredModel.Read(ensemble.Folder.Model).Model.ToTensors().First().Values;
        double[] Blend(Func<ExperimentView, IEnumerable<double>> read) =>
            [.. read(linear).Zip(read(paired), (one, other) => (weights[0] * one) + (weights[1] * other))];
        static IEnumerable<double> Effects(ExperimentView experiment) =>
            experiment.Summary<EffectsSummary>("effects")!.Environments[0].Means;
        Assert.InRange(weights[1], 0.8, 1.2);
        Assert.All(Blend(Effects).Zip(Effects(ensemble)), pair => Assert.Equal(pair.First, pair.Second, 1e-4));
    }

    [Fact]
    public void An_ensemble_of_noise_does_not_flatter_its_validation_score()
    {
        var sweep = _sandbox.Sweep(
            "name: noise\ndata: {individuals: 200}\nparameters: {model: [attention, sparse, boosted, ensemble], loci: 8, noise: 100, epochs: 1}"
        );

        var (ensemble, folder) = (sweep.Experiments[^1], sweep.Experiments[^1].Folder);
        using var problem = new Problem(ensemble.Config, _sandbox.Workspace.Datasets);
        using var predictor = StoredModel.Read(folder.Model).Model.ApplyTo(problem.Genotypes);
        var validation = problem.Training.ValuesOf(problem.Training.Validation);
        Assert.True(ensemble.ValR2 < Score.RSquared(validation.Targets, predictor.Predict(validation)));
    }

    [Fact]
    public void An_ensemble_waits_for_its_own_inputs_only_and_is_chosen_again_after_a_crash()
    {
        var plan = _sandbox.Plan(Yield + "parameters: {model: [linear, ensemble], folds: 2}");
        _sandbox.Workspace.Create().Sweep(plan.Name).Write(plan, "");
        var (first, second) = (plan.Experiments[0], plan.Experiments[1]);
        _sandbox.Train(first);

        foreach (var agenda in Enumerable.Range(0, 2).Select(_ => new Agenda(_sandbox.Workspace, _sandbox.View(plan.Name).Plan)))
        {
            Assert.Empty(agenda.Build([first.Id, second.Id]));
            agenda.After(first.Id, ExperimentStatus.Finished);
            Assert.Equal(plan.Experiments[2].Id, Assert.Single(agenda.Build([second.Id])).Id);
            Assert.Equal(1, agenda.Withheld);
        }
    }

    [Fact]
    public void Borrowing_beats_a_model_of_the_few_values_and_its_bases_stay_out_of_the_comparison()
    {
        var sweep = _sandbox.Sweep(
            Transfer + "parameters: {model: [pairwise, borrow], base: pairwise, loci: 10, held_out: 31, held_out_size: [0, 30]}"
        );

        var tables = new Leaderboard(sweep).Tables;
        Assert.Equal(["23", "27", "35"], sweep.Experiments[^1].Config.Inputs!.Select(input => input.Environments[0]));
        Assert.Equal(["held_out_size"], sweep.Plan.Axes.Select(axis => axis.Name).Except(["model"]));
        Assert.Equal(["31", "31"], tables.Select(table => table.Environment));
        Assert.Equal([1 / 3f, 1 / 3f, 1 / 3f], StoredModel.Read(sweep.Experiments[^2].Folder.Model).Model.ToTensors().First().Values);
        Assert.InRange(Of(tables[1], "borrow"), Of(tables[1], "pairwise") + 0.1, 1);
        static double Of(LeagueTable table, string model) => table.Leaders.Single(row => row.Model == model).TestR2.Value;
    }

    [Fact]
    public void A_base_takes_the_sweeps_settings_and_an_ensemble_may_build_on_a_borrower()
    {
        var sweep = _sandbox.Sweep(
            Transfer
                + "parameters: {model: [linear, borrow, ensemble], base: sparse, max_order: [1, 4], loci: 10, held_out: 31, held_out_size: 60}"
        );

        var ensemble = sweep.Experiments.Single(experiment => experiment.Config.ModelName == "ensemble");
        Assert.Equal([4, 4, 4], ensemble.Config.Inputs![1].Inputs!.Select(input => input.Parameters["max_order"].Number));
        Assert.InRange(Scores(ensemble).TestR2, 0.5, 1);
    }

    [Fact]
    public void A_final_model_is_trained_on_everybody_and_its_folder_follows_the_winner()
    {
        File.WriteAllText(_sandbox.PathOf("traits.csv"), File.ReadAllText(_sandbox.PathOf("traits.csv")).Replace("yield", "../t/ha"));
        SweepView Run(string models)
        {
            var sweep = _sandbox.Sweep(
                $"name: built\ndata: {{{Data}, environments: ../t/ha, prune: 0.8}}\nparameters: {{model: {models}, folds: 2}}\nfinal: true"
            );
            FinalModels.Publish(sweep);
            return sweep;
        }

        var (_, final, folder) = FinalModels.Of(Run("[linear]")).Single();
        File.WriteAllText(Path.Combine(folder, "mine.txt"), "kept");
        var sweep = Run("[linear, pairwise]");

        Assert.Equal((Lines, 0), (Scores(final).NTrain, Scores(final).NTest));
        Assert.Equal([folder], Directory.GetDirectories(sweep.Folder.Final));
        Assert.Equal("pairwise", StoredModel.Read(new ExperimentFolder(folder).Model).Card.Parameters["model"].Text);
        Assert.Equal("kept", File.ReadAllText(Path.Combine(folder, "mine.txt")));
        Assert.Equal((5, 4), (sweep.Experiments.Count, ResultRow.Of(sweep).Count()));
        var needs = new Needs(_sandbox.Workspace, [], mayBeRunning: false);
        Assert.Equal(sweep.Experiments.Select(experiment => experiment.Config.Id).Order(), needs.Experiments.Order());

        var other = _sandbox.Sweep($"name: built\ndata: {{{Data}, environments: height}}\nparameters: {{model: linear}}\nfinal: true");
        FinalModels.Publish(other with { Status = SweepStatus.Finished });
        Assert.Equal(["mine.txt"], Directory.GetFileSystemEntries(folder).Select(Path.GetFileName));
    }

    [Fact]
    public void A_final_ensemble_builds_on_final_models_and_loads_from_its_folder_alone()
    {
        var plan = _sandbox.Plan(Yield + "parameters: {model: [linear, pairwise, ensemble], folds: 2}\nfinal: true");
        var final = plan.Finale!.For(plan.Experiments[^1]);
        final.WithItsInputs().ToList().ForEach(config => _sandbox.Train(config));
        var copy = Directory.CreateDirectory(_sandbox.PathOf("copy")).FullName;
        FolderCopy.Durably(_sandbox.Workspace.Experiment(final.Id).Root, copy);
        using var problem = new Problem(final, _sandbox.Workspace.Datasets);
        Directory.Delete(_sandbox.Workspace.Store.ExperimentsFolder, recursive: true);

        using var predictor = StoredModel.Read(new ExperimentFolder(copy).Model).Model.ApplyTo(problem.Genotypes);

        var everybody = problem.Training.ValuesOf([.. Enumerable.Range(0, Lines)]);
        Assert.All(final.Inputs!, input => Assert.Equal(ExperimentConfig.FinalFold, input[ParameterTable.Fold]?.Text));
        Assert.InRange(Score.RSquared(everybody.Targets, predictor.Predict(everybody)), 0.9, 1);
        Directory.Delete(Path.Combine(copy, "inputs"), recursive: true);
        Assert.Contains(
            "copy the experiment's whole folder",
            Assert.Throws<InvalidDataException>(() => StoredModel.Read(new ExperimentFolder(copy).Model)).Message
        );
    }

    [Theory]
    [InlineData("model: ensemble", "there are none")]
    [InlineData("model: borrow", "borrow needs held_out")]
    [InlineData("model: borrow, held_out: 31, base: ensemble", "base cannot be 'ensemble'")]
    [InlineData("model: borrow, held_out: 31, dim: 4", "dim applies to no experiment")]
    public void What_has_nothing_to_build_on_is_refused(string parameters, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => _sandbox.Plan($"{Transfer}parameters: {{{parameters}}}")).Message);
}
