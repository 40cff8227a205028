using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Tests.Own;

public sealed class DeclarationTests : IDisposable
{
    private const string Yaml =
        "name: own\nmodels: {mine: {command: [python3, fit.py], files: [lib], parameters: {depth: 3}}}\nparameters: {model: [linear, mine]}";

    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public void Editing_a_models_files_makes_new_experiments_and_moving_them_does_not()
    {
        string[] IdsIn(string folder, string? yaml = null) =>
            [
                .. SweepPlanner
                    .Plan(SweepFileReader.Parse(yaml ?? Yaml, "sweep.yaml", _sandbox.PathOf(folder), []), _sandbox.Workspace, _sandbox)
                    .Experiments.Select(each => each.Id),
            ];
        Array.ForEach(["here/fit.py", "here/lib/features.py"], file => _sandbox.Write(file, "pass"));
        var first = IdsIn("here");

        Directory.Move(_sandbox.PathOf("here"), _sandbox.PathOf("there"));
        Array.ForEach(["there/lib/__pycache__/features.pyc", "there/notes.txt"], file => _sandbox.Write(file, "incidental"));
        Assert.Equal(first, IdsIn("there"));
        Assert.Equal(first, IdsIn("elsewhere", SweepFileReader.Parse(Yaml, "sweep.yaml", _sandbox.PathOf("there"), []).ResolvedYaml));
        Assert.Equal(first, IdsIn("there", Yaml.Replace("files:", "memory: 4GB, device: gpu, files:", StringComparison.Ordinal)));

        var edited = ((string[])["there/fit.py", "there/lib/features.py"])
            .Select(file => (_sandbox.Write(file, "edited"), Ids: IdsIn("there")).Ids)
            .ToList();
        Assert.Equal(
            _sandbox.Plan("name: plain\nparameters: {model: linear}").Experiments[0].Id,
            edited.Append(first).Select(ids => ids[0]).Distinct().Single()
        );
        Assert.Distinct(edited.Append(first).Select(ids => ids[1]));
    }

    [Fact]
    public void A_parameter_is_one_axis_for_all_models_and_each_has_its_own_default_and_limits()
    {
        const string Shared = "name: own\nmodels: {mine: {command: [run], parameters: {epochs: 7, layers: wide, depth: 3, alpha: 1.0}}}\n";

        var defaults = _sandbox.Plan(Shared + "parameters: {model: [attention, mine]}").Experiments;
        var searched = _sandbox.Plan(
            Shared + "search: {method: random, trials: 20}\nparameters: {model: mine, depth: {uniform: [2, 9]}, alpha: {uniform: [1, 2]}}"
        );

        Assert.Equal(["200 3", "7 wide"], defaults.Select(config => $"{config.Parameters["epochs"]} {config.Parameters["layers"]}"));
        Assert.All(searched.Experiments, trial =>
            Assert.Equal(
                (true, false),
                (double.IsInteger(trial.Parameters["depth"].Number!.Value), double.IsInteger(trial.Parameters["alpha"].Number!.Value))
            )
        );
        Assert.Contains(
            "layers is 'deep'; it must be a whole number",
            Assert.Throws<InputException>(() => _sandbox.Plan(Shared + "parameters: {model: [attention, mine], layers: deep}")).Message
        );
    }

    [Theory]
    [InlineData("{linear: {command: [run]}}", "2:10: 'linear' is a built-in model")]
    [InlineData("{'a/b': {command: [run]}}", "cannot be the name of a model")]
    [InlineData("{mine: {files: []}}", "needs a command")]
    [InlineData("{mine: {command: python3 fit.py}}", "write it as a list: [python3, fit.py]")]
    [InlineData("{mine: {command: [python3, absent.py]}}", "no such file")]
    [InlineData("{mine: {command: [run], files: [..]}}", "lies outside")]
    [InlineData("{mine: {command: [run], allow_commands: true}}", "unknown key of a model")]
    [InlineData("{mine: {command: [run], memory: 4}}", "a size such as")]
    [InlineData("{mine: {command: [run], parameters: {noise: 1}}}", "has a meaning of its own")]
    [InlineData("{mine: {command: [run], parameters: {depth: [1, 2]}}}", "takes its one default")]
    [InlineData("{mine: {command: [run], parameters: {Dim: 1}}}", "is spelt 'dim' elsewhere")]
    public void A_faulty_declaration_is_refused_with_its_place(string models, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => _sandbox.Plan($"name: own\nmodels: {models}")).Message);
}
