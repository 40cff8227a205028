using System.IO.Hashing;
using System.Text;

namespace GenoPheno.Genetics.Storage;

/// <summary>Names data by their content. XXH128 keeps pace with a disk, which matters at tens of gigabytes.</summary>
public sealed class ContentHash
{
    private readonly XxHash128 _hash = new();

    public ContentHash Add(ReadOnlySpan<byte> bytes)
    {
        _hash.Append(bytes);
        return this;
    }

    public ContentHash Add(Stream stream)
    {
        _hash.Append(stream);
        return this;
    }

    /// <summary>Each text is preceded by its length, so that no two lists run together alike.</summary>
    public ContentHash Add(params IEnumerable<string> texts)
    {
        foreach (var text in texts)
        {
            _hash.Append(Encoding.UTF8.GetBytes($"{text.Length}:{text}"));
        }

        return this;
    }

    /// <summary>32 hexadecimal digits.</summary>
    public override string ToString() => Convert.ToHexStringLower(_hash.GetCurrentHash());
}
