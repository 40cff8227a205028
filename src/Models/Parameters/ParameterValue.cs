using System.Globalization;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace GenoPheno.Sweeps.Parameters;

/// <summary>A number or a word, with one spelling however it was written.</summary>
[JsonConverter(typeof(Converter))]
public readonly record struct ParameterValue
{
    private ParameterValue(string text, double? number) => (Text, Number) = (text, number);

    public string Text { get; }

    public double? Number { get; }

    // Adding 0 turns -0 into 0.
    public static implicit operator ParameterValue(double number) =>
        new((number + 0.0).ToString("R", CultureInfo.InvariantCulture), number + 0.0);

    public static implicit operator ParameterValue(string word) => new(word, null);

    public override string ToString() => Text;

    private sealed class Converter : JsonConverter<ParameterValue>
    {
        public override ParameterValue Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
            reader.TokenType == JsonTokenType.Number ? reader.GetDouble() : (ParameterValue)(reader.GetString() ?? "");

        public override void Write(Utf8JsonWriter writer, ParameterValue value, JsonSerializerOptions options)
        {
            if (value.Number is { } number)
            {
                writer.WriteNumberValue(number);
            }
            else
            {
                writer.WriteStringValue(value.Text);
            }
        }
    }
}
