using System.Text.Json;
using System.Text.Json.Serialization;

namespace GenoPheno.Genetics.Storage;

/// <summary>
/// Lets equal values that were met lately be one object, since a large sweep's experiments repeat a few names and values many thousand
/// times. It holds a fixed number, so nothing piles up. Threads may overwrite each other's entries, which only loses some sharing.
/// </summary>
internal static class Recent
{
    public static T Share<T>(T value)
        where T : class, IEquatable<T>
    {
        ref var entry = ref Entries<T>.All[(uint)value.GetHashCode() % Entries<T>.All.Length];
        return entry is { } known && known.Equals(value) ? known : entry = value;
    }

    private static class Entries<T>
    {
        public static readonly T?[] All = new T?[4096];
    }

    /// <summary>Shares the short texts that are read from JSON.</summary>
    internal sealed class Texts : JsonConverter<string>
    {
        private const int Longest = 64;

        public override string Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.GetString()! is var text && text.Length <= Longest ? Share(text) : text;

        public override void Write(Utf8JsonWriter writer, string value, JsonSerializerOptions options) => writer.WriteStringValue(value);
    }
}
