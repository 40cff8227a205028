namespace GenoPheno.Tests.Tracking;

public sealed class ExportTests : IDisposable
{
    private readonly Sandbox _sandbox = new();

    public void Dispose() => _sandbox.Dispose();

    [Fact]
    public async Task A_released_experiment_is_exported_and_another_model_in_the_way_is_left_alone()
    {
        static string Stored(string id) => Repository.PathOf($"tests/Compatibility/format-1/experiments/{id}");

        (await _sandbox.Run("export", Stored("ff50cc27c854cc6c"), "--out", "model")).Expect(0);
        var exported = File.ReadAllBytes(_sandbox.PathOf("model/model.onnx"));
        var refused = (await _sandbox.Run("export", Stored("2475c032e8b59a4b"), "--out", "model")).Expect(2);

        Assert.Equal(8, Onnx.ModelProto.Parser.ParseFrom(exported).Graph.Input[0].Type.TensorType.Shape.Dim[1].DimValue);
        Assert.Contains("loader_module: mlflow.onnx", File.ReadAllText(_sandbox.PathOf("model/MLmodel")));
        Assert.Contains("holds another model", refused.Errors);
        Assert.Equal(exported, File.ReadAllBytes(_sandbox.PathOf("model/model.onnx")));
    }
}
