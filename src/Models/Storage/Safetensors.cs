using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace GenoPheno.Models.Storage;

public sealed record NamedTensor(string Name, int[] Shape, float[] Values);

/// <summary>
/// Float32 tensors in the safetensors format: a header's length, a JSON header, then the data. The .NET libraries for it
/// work through TorchSharp, and CPU workers must not pay for loading libtorch.
/// </summary>
public sealed record Safetensors(IReadOnlyList<NamedTensor> Tensors, IReadOnlyDictionary<string, string> Metadata)
{
    private const string MetadataKey = "__metadata__";

    public float[] this[string name] =>
        Tensors.FirstOrDefault(tensor => tensor.Name == name)?.Values ?? throw new InvalidDataException($"it has no tensor '{name}'");

    public float[] Values(string name, long length) =>
        this[name] is var values && values.Length == length
            ? values
            : throw new InvalidDataException($"its tensor '{name}' has the wrong size");

    /// <exception cref="InvalidDataException">The file is truncated or damaged.</exception>
    public static Safetensors Read(byte[] bytes)
    {
        try
        {
            var headerLength = checked((int)BinaryPrimitives.ReadUInt64LittleEndian(bytes));
            var header = JsonSerializer.Deserialize<Dictionary<string, JsonElement>>(bytes.AsSpan(sizeof(ulong), headerLength)) ?? [];
            NamedTensor ReadTensor(string name, JsonElement entry)
            {
                var (start, end) = (entry.GetProperty("data_offsets")[0].GetInt32(), entry.GetProperty("data_offsets")[1].GetInt32());
                var data = bytes.AsSpan(sizeof(ulong) + headerLength + start, end - start);
                return new NamedTensor(
                    name,
                    entry.GetProperty("shape").Deserialize<int[]>() ?? [],
                    MemoryMarshal.Cast<byte, float>(data).ToArray()
                );
            }

            var metadata = header.Remove(MetadataKey, out var found) ? found.Deserialize<Dictionary<string, string>>() : null;
            return new Safetensors([.. header.Select(entry => ReadTensor(entry.Key, entry.Value))], metadata ?? []);
        }
        catch (Exception error)
            when (error
                    is JsonException
                        or ArgumentException
                        or OverflowException
                        or InvalidOperationException
                        or KeyNotFoundException
                        or FormatException
                        or IndexOutOfRangeException
            )
        {
            throw new InvalidDataException("it is truncated or damaged", error);
        }
    }

    public void Write(Stream stream)
    {
        var header = new JsonObject { [MetadataKey] = JsonSerializer.SerializeToNode(Metadata) };
        var offset = 0L;
        foreach (var tensor in Tensors)
        {
            var end = offset + ((long)tensor.Values.Length * sizeof(float));
            header[tensor.Name] = new JsonObject
            {
                ["dtype"] = "F32",
                ["shape"] = new JsonArray([.. tensor.Shape.Select(size => (JsonNode)size)]),
                ["data_offsets"] = new JsonArray(offset, end),
            };
            offset = end;
        }

        // The JSON is escaped to ASCII, and padded so that the data are aligned.
        var json = header.ToJsonString();
        var headerBytes = Encoding.ASCII.GetBytes(json.PadRight((json.Length + 7) & -8));
        stream.Write(BitConverter.GetBytes((ulong)headerBytes.Length));
        stream.Write(headerBytes);
        foreach (var tensor in Tensors)
        {
            stream.Write(MemoryMarshal.AsBytes(tensor.Values.AsSpan()));
        }
    }
}
