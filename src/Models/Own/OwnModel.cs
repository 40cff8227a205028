using System.Formats.Tar;
using GenoPheno.Genetics;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Own;

/// <summary>A model that is a user's program, in any language. docs/own-models.md has the protocol.</summary>
internal sealed class OwnModel(string name, OwnProgram program) : Model
{
    public const string CodeFolder = "code";
    public const string ModelFolder = "model";

    private const string FitFolder = "fit";
    private const string ChosenEpochs = "chosen_epochs";

    // Guesses, which only order the queue and limit the backgrounds of an analysis: a program is taken to cost what a small network does.
    private const double StartOperations = 1e11;
    private const double OperationsPerCall = 1e5;
    private const double PredictionOperations = 5e7;
    private const double InterpreterBytes = 300e6;

    private static readonly Domain Anything = Domain.Anything();

    public override string Name => name;

    public override OwnProgram Program => program;

    /// <summary>One that has the name of a built-in model's is that same axis of a sweep.</summary>
    public override IReadOnlyList<Parameter> Parameters =>
        field ??= [
            .. program.Parameters.Select(own =>
                ParameterTable.Find(own.Name) ?? new Parameter(own.Name, Anything, null, Scope.Models, own.Name)
            ),
        ];

    /// <summary>Whether it prints epochs shows only when it runs.</summary>
    public override Abilities Abilities => Abilities.Epochs | (program.UsesGpu ? Abilities.Gpu : Abilities.None);

    public override string EngineName => "command";

    /// <summary>For a user who has not allowed it to run.</summary>
    public string Refusal =>
        $"the model {Wording.Quote(name)} runs the command `{string.Join(' ', program.Arguments.Select(Wording.ForShell))}`; if you trust it, add {Permit.Flag}";

    public override ParameterValue? DefaultOf(Parameter parameter) =>
        program.Parameters.FirstOrDefault(own => own.Name == parameter.Name)?.Default ?? parameter.Default;

    public override Cost CostOf(Setting setting) =>
        new(StartOperations + (OperationsPerCall * setting.TrainingIndividuals * setting.Loci), PredictionOperations) { Slowdown = null };

    public override double Bytes(Setting setting, Means means) =>
        program.MemoryBytes ?? (InterpreterBytes + (3.0 * sizeof(float) * setting.Individuals * setting.Loci));

    public override Fit Fit(Fitting fitting)
    {
        var (permit, kept) = (Require(fitting.Permit), fitting.Attempt.KeptFolder);
        var (code, folder) = (Unpack(fitting, Path.Combine(kept, CodeFolder)), Path.Combine(kept, FitFolder));
        Directory.CreateDirectory(Path.Combine(folder, ModelFolder));
        var call = new ProgramCall(program, fitting.Setting, fitting.LocusNames, code, permit)
        {
            Threads = fitting.Threads(),
            Device = fitting.Means.Device,
            IsRefit = fitting.Settled is not null,
            ChosenEpochs = (int?)fitting.SettledNumber(ChosenEpochs),
        };
        var epochs = new PrintedEpochs(fitting, Path.Combine(kept, "epochs.jsonl"));
        var seconds = epochs.Seconds;
        if (!epochs.HaveReachedPause)
        {
            var started = fitting.Time.GetTimestamp();
            if (call.Fit(folder, call.IsRefit ? WithValidation(fitting.Data) : fitting.Data, epochs))
            {
                var (fitted, best) = (new FittedProgram(call, Path.Combine(folder, ModelFolder)), epochs.Finish());
                return new Fit(fitted, fitted.ApplyTo(fitting.Data.Genotypes, call.Threads), Weights: 0)
                {
                    Seconds = seconds + fitting.Time.GetElapsedTime(started).TotalSeconds,
                    BestEpoch = best,
                    Chosen = best is null ? null : new() { [ChosenEpochs] = best },
                    Folders = [CodeFolder, Path.Combine(FitFolder, ModelFolder)],
                };
            }
        }

        throw new PausedException(epochs.Pause());
    }

    public override IFittedModel Load(Setting setting, SavedModel saved)
    {
        var (code, model) = (Path.Combine(saved.Folder, CodeFolder), Path.Combine(saved.Folder, ModelFolder));
        var permit = Require(saved.Permit);

        // A folder that was empty may not have survived being archived.
        return Directory.Exists(model) || !Directory.Exists(code)
            ? new FittedProgram(
                new ProgramCall(program, setting, saved.LocusNames, Directory.Exists(code) ? code : saved.Folder, permit),
                model
            )
            : throw new InvalidDataException($"the folder {ModelFolder} beside it is missing; copy the experiment's whole folder");
    }

    // The protocol promises a validation set, so a program that knows nothing of refits gets some of those that it trains on.
    private static TrainingData WithValidation(TrainingData data) =>
        data with { Validation = data.Train[^Math.Max(1, Genetics.Selection.Split.HeldBack(data.Train.Length))..] };

    private Permit Require(Permit? permit) => permit ?? throw new InputException(Refusal);

    // Afresh for each attempt, whatever the last one did to it.
    private string Unpack(Fitting fitting, string code)
    {
        if (Directory.Exists(code))
        {
            Directory.Delete(code, recursive: true);
        }

        using var archive = new MemoryStream(fitting.Store.GetVector<byte>(program.Archive));
        Directory.CreateDirectory(code);
        if (archive.Length > 0)
        {
            TarFile.ExtractToDirectory(archive, code, overwriteFiles: false);
        }

        return code;
    }
}
