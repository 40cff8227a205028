using GenoPheno.Genetics.Simulation;

namespace GenoPheno.Tests.EndToEnd;

public sealed class PackageTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task The_installed_tool_runs_the_quickstart_and_predicts_from_it()
    {
        var configuration = Directory.GetParent(Repository.Command)!.Parent!.Name;
        async Task<string> Run(string program, params string[] arguments) =>
            (await _sandbox.StartProgram(program, arguments).Exit()).Expect(0).Output;
        await Run(
            "dotnet",
            "pack",
            Repository.PathOf("src/Client"),
            "--no-build",
            "--disable-build-servers",
            "-c",
            configuration,
            "-o",
            "package"
        );
        _sandbox.Write(
            "nuget.config",
            """<configuration><packageSources><clear /><add key="local" value="package" /></packageSources></configuration>"""
        );
        await Run("dotnet", "tool", "install", "genopheno", "--tool-path", "tool", "--configfile", "nuget.config");
        var tool = _sandbox.PathOf("tool/genopheno");

        await Run(tool, "init");
        var engine = AppContext.GetData("GenoPheno.TorchBackend") is null ? "fused" : "torch";
        var output = await Run(tool, "run", "quickstart.yaml", "--set", "data.individuals=300", "--set", "epochs=1", "--engine", engine);

        Assert.Equal(12, _sandbox.Results("quickstart").Count(row => row["status"] == "finished"));
        Assert.NotEmpty(Directory.GetFiles(_sandbox.Workspace.Sweep("quickstart").Figures, "*.png"));
        _sandbox.Write(
            "new.csv",
            SmallCross.Csv([
                ["id", .. SimulatedCross.LocusNames],
                ["newcomer", .. SimulatedCross.LocusNames.Select((_, locus) => $"{locus % 2}")],
            ])
        );
        Assert.StartsWith(
            "id,environment,predicted\nnewcomer,30,",
            await Run(tool, "predict", output.TrimEnd().Split(": ")[^1], "new.csv")
        );
    }
}
