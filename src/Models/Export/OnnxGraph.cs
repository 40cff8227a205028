using System.Runtime.InteropServices;
using Google.Protobuf;
using Onnx;

namespace GenoPheno.Models.Export;

/// <summary>Builds an ONNX graph in float32. A value is known by its name, which the graph makes up.</summary>
internal sealed class OnnxGraph
{
    /// <summary>From ONNX 1.8 of 2020, so that old runtimes load it too.</summary>
    private const int OperatorSet = 13;
    private const int FileVersion = 7;
    private const int Float = (int)TensorProto.Types.DataType.Float;

    private readonly GraphProto _root = new() { Name = "genopheno" };
    private GraphProto _scope;
    private int _values;

    public OnnxGraph() => _scope = _root;

    /// <returns>[N, <paramref name="columns"/>]</returns>
    public string Input(string name, int columns)
    {
        _root.Input.Add(Declared(name, [new() { DimParam = "individuals" }, new() { DimValue = columns }]));
        return name;
    }

    /// <param name="value">[N]</param>
    public void Output(string name, string value)
    {
        _root.Node.Add(new NodeProto { OpType = "Identity", Input = { value }, Output = { name } });
        _root.Output.Add(Declared(name, [new() { DimParam = "individuals" }]));
    }

    public string Constant(ReadOnlySpan<float> values, params int[] shape) =>
        Keep(
            new TensorProto
            {
                DataType = Float,
                Dims = { shape.Select(size => (long)size) },
                RawData = ByteString.CopyFrom(MemoryMarshal.AsBytes(values)),
            }
        );

    public string Integers(params long[] values) =>
        Keep(new TensorProto { DataType = (int)TensorProto.Types.DataType.Int64, Dims = { values.Length }, Int64Data = { values } });

    public string Apply(string operation, params string[] inputs) => Apply(operation, inputs, []);

    /// <param name="axes">Null sums over all.</param>
    public string Sum(string value, long[]? axes = null) =>
        Apply("ReduceSum", axes is null ? [value] : [value, Integers(axes)], [Whole("keepdims", 0)]);

    /// <summary>Of [N, C], the columns at these positions.</summary>
    public string Columns(string value, long[] positions) => Apply("Gather", [value, Integers(positions)], [Whole("axis", 1)]);

    /// <summary>Takes one row of [N, C] at a time to a number, so that memory does not grow with N.</summary>
    /// <returns>[N]</returns>
    public string ForEachRow(string rows, Func<string, string> body)
    {
        var (outer, loop, row) = (_scope, new GraphProto { Name = NewName() }, NewName());
        loop.Input.Add(Declared(row, [new()]));
        _scope = loop;
        loop.Output.Add(Declared(body(row), []));
        _scope = outer;
        return Apply(
            "Scan",
            [rows],
            [
                Whole("num_scan_inputs", 1),
                new()
                {
                    Name = "body",
                    Type = AttributeProto.Types.AttributeType.Graph,
                    G = loop,
                },
            ]
        );
    }

    public byte[] ToBytes(string version) =>
        new ModelProto
        {
            IrVersion = FileVersion,
            OpsetImport = { new OperatorSetIdProto { Version = OperatorSet } },
            ProducerName = "genopheno",
            ProducerVersion = version,
            Graph = _root,
        }.ToByteArray();

    private static AttributeProto Whole(string name, long value) =>
        new()
        {
            Name = name,
            Type = AttributeProto.Types.AttributeType.Int,
            I = value,
        };

    private static ValueInfoProto Declared(string name, TensorShapeProto.Types.Dimension[] shape) =>
        new() { Name = name, Type = new() { TensorType = new() { ElemType = Float, Shape = new() { Dim = { shape } } } } };

    private string Apply(string operation, string[] inputs, AttributeProto[] attributes)
    {
        var result = NewName();
        _scope.Node.Add(new NodeProto { OpType = operation, Input = { inputs }, Output = { result }, Attribute = { attributes } });
        return result;
    }

    private string Keep(TensorProto tensor)
    {
        tensor.Name = NewName();
        _root.Initializer.Add(tensor);
        return tensor.Name;
    }

    private string NewName() => $"/genopheno/{_values++}";
}
