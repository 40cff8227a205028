using System.Text.Json;
using GenoPheno.Genetics;
using GenoPheno.Models;
using GenoPheno.Models.Attention;

namespace GenoPheno.Tests.Models;

public class GoldenTests
{
    public static MatrixTheoryData<string, string> Cases { get; } =
        new(["single-environment", "separate-token", "shared-token"], ["fused", "torch"]);

    [Theory, MemberData(nameof(Cases))]
    public void An_engine_matches_the_authors_model(string file, string engineName)
    {
        var golden = JsonElement.Parse(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Golden", $"{file}.json")));
        int Size(string name) => golden.GetProperty(name).GetInt32();
        float[] Values(string name) => Flat(golden.GetProperty(name));
        var token = Enum.Parse<EnvironmentToken>(golden.GetProperty("env_token").GetString() ?? "none", ignoreCase: true);
        var shape = new AttentionShape(Size("loci"), Size("dim"), Size("layers"), Size("environments"), token);
        float[] Tensors(string name) =>
            [.. new WeightLayout(shape).All.SelectMany(slice => Flat(golden.GetProperty(name).GetProperty(slice.Name)))];
        var count = Values("targets").Length;
        var environments =
            token == EnvironmentToken.None ? new int[count] : Array.ConvertAll(Values("environment_index"), index => (int)index);
        var samples = new Samples([.. Enumerable.Range(0, count)], environments, Values("targets"));
        var model = new EngineCase(shape, new ArrayGenotypes(Values("genotypes"), shape.Loci), samples, Tensors("weights"));
        using var engine = model.On(engineName);

        EngineCase.AssertClose(Values("predictions"), engine.Predict(samples), tolerance: 0, floor: 1e-5);
        model.AssertGradient(Tensors("gradients"), engine.Gradient(0, count), tolerance: 1e-4);
        Assert.Equal(10, Values("adam_losses").Length);
        foreach (var loss in Values("adam_losses"))
        {
            engine.Train(0, count, learningRate: 0.001);
            Assert.Equal(loss, engine.TakeSquaredError() / count, tolerance: 1e-4 * loss);
        }
    }

    private static float[] Flat(JsonElement values) =>
        values.ValueKind == JsonValueKind.Array ? [.. values.EnumerateArray().SelectMany(Flat)] : [values.GetSingle()];
}
