using GenoPheno.Sweeps;
using GenoPheno.Sweeps.Workspaces;
using nietras.SeparatedValues;

namespace GenoPheno.Reports.Leaders;

/// <summary>One line of predictions.csv.</summary>
/// <param name="Unit">The individual, or its group: what is left out as one when the score's error is estimated.</param>
internal readonly record struct Prediction(int Unit, double Observed, double Predicted);

/// <summary>Reads test predictions, and gives each individual or group the same number in all that it reads.</summary>
internal sealed class Tested
{
    private readonly Dictionary<string, int> _units = [];

    public int Units => _units.Count;

    /// <returns>Null where the user has removed the file, or it cannot be read.</returns>
    public List<Prediction>? Read(ExperimentFolder folder, string environment)
    {
        if (folder.Volume.Read(folder.Predictions) is not { } bytes)
        {
            return null;
        }

        var (predictions, wanted, units) = (
            new List<Prediction>(),
            Csv.Defused(environment),
            _units.GetAlternateLookup<ReadOnlySpan<char>>()
        );
        try
        {
            using var reader = Sep.New(',').Reader(options => options with { Unescape = true, InitialBufferLength = 4096 }).From(bytes);
            var (header, unit) = (reader.Header, reader.Header.TryIndexOf("group", out var group) ? group : reader.Header.IndexOf("id"));
            var (name, observed, predicted) = (header.IndexOf("environment"), header.IndexOf("observed"), header.IndexOf("predicted"));
            foreach (var row in reader)
            {
                if (row[name].Span.SequenceEqual(wanted))
                {
                    units.TryAdd(row[unit].Span, Units);
                    predictions.Add(
                        new(units[row[unit].Span], row[observed].Parse<double>(), row[predicted].TryParse<double>() ?? double.NaN)
                    );
                }
            }
        }
        catch (Exception error) when (error is InvalidDataException or KeyNotFoundException or FormatException)
        {
            return null;
        }

        return predictions;
    }
}
