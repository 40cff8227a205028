using System.Text;
using System.Text.Json;
using GenoPheno.Models;
using GenoPheno.Models.Export;
using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Experiments;
using YamlDotNet.Serialization;

namespace GenoPheno.Tracking.Packaging;

/// <summary>A fitted model as the folder that MLflow loads and serves, with nothing of ours installed.</summary>
internal static class ModelPackage
{
    public const string Folder = "model";

    private const string Weights = "model.onnx";

    // MLflow's loader imports onnx as well as the runtime.
    private static readonly string[] Requirements = ["mlflow", "onnx", "onnxruntime"];
    private static readonly ISerializer Yaml = new SerializerBuilder().WithQuotingNecessaryStrings().DisableAliases().Build();

    /// <returns>Null for a model that cannot be exported.</returns>
    public static Dictionary<string, byte[]>? Of(StoredModel stored)
    {
        if (stored.Model is not IExportable model)
        {
            return null;
        }

        var card = stored.Card;
        string[] outputs = card.Environments.Count == 1 ? ["predicted"] : [.. card.Environments.Select(environment => environment.Name)];
        static byte[] Text(object content) => Encoding.UTF8.GetBytes(content as string ?? Yaml.Serialize(content));
        return new()
        {
            [Weights] = Graph(model, card, outputs),
            ["requirements.txt"] = Text(string.Concat(Requirements.Select(name => $"{name}\n"))),
            ["python_env.yaml"] = Text(
                new
                {
                    python = "3.12",
                    build_dependencies = (string[])["pip"],
                    dependencies = (string[])["-r requirements.txt"],
                }
            ),
            ["MLmodel"] = Text(Manifest(card, outputs)),
        };
    }

    private static byte[] Graph(IExportable model, ModelCard card, string[] outputs)
    {
        var graph = new OnnxGraph();
        var name = "genotypes";
        while (outputs.Contains(name))
        {
            name += "_";
        }

        var given = graph.Input(name, card.Loci.Count);
        var means = graph.Constant([.. card.Loci.Select(locus => locus.Mean)], card.Loci.Count);
        var standardised = model.Express(graph, graph.Apply("Where", graph.Apply("IsNaN", given), means, given));
        foreach (var (output, value, environment) in outputs.Zip(standardised, card.Environments))
        {
            var scaled = graph.Apply("Mul", value, graph.Constant([(float)environment.Scale.Deviation]));
            graph.Output(output, graph.Apply("Add", scaled, graph.Constant([(float)environment.Scale.Mean])));
        }

        return graph.ToBytes(Product.Version);
    }

    private static object Manifest(ModelCard card, string[] outputs)
    {
        static string Columns(IEnumerable<string> names, string type) =>
            JsonSerializer.Serialize(names.Select(name => new { type, name, required = true }));
        return new
        {
            artifact_path = Folder,
            flavors = new
            {
                onnx = new { data = Weights, onnx_version = "1.8.0", providers = (string[])["CPUExecutionProvider"] },
                python_function = new { loader_module = "mlflow.onnx", data = Weights, env = new { virtualenv = "python_env.yaml" } },
            },
            signature = new { inputs = Columns(card.Loci.Select(locus => locus.Name), "double"), outputs = Columns(outputs, "float") },
        };
    }
}
