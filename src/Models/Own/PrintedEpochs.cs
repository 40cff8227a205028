using System.Text.Json;
using System.Text.RegularExpressions;
using GenoPheno.Genetics.Storage;
using GenoPheno.Models.Training;
using GenoPheno.Sweeps.Experiments;
using GenoPheno.Sweeps.Parameters;

namespace GenoPheno.Models.Own;

/// <summary>
/// The epochs that a program has printed, over all its attempts. It may repeat some after a restart, skip some, and run on a little
/// after it is told to pause. The experiment's metrics get each epoch once, and none beyond the pause until training goes on.
/// </summary>
internal sealed partial class PrintedEpochs
{
    private const int MostEpochs = 1_000_000;

    private readonly Fitting _fitting;
    private readonly string _path;
    private readonly List<EpochMetrics> _epochs;
    private long _since;

    /// <param name="path">Where they are kept between attempts.</param>
    public PrintedEpochs(Fitting fitting, string path)
    {
        (_fitting, _path, _since) = (fitting, path, fitting.Time.GetTimestamp());
        _epochs = [.. EpochMetrics.Parse(fitting.Store.Volume.Read(path) ?? [])];
        File.WriteAllLines(path, _epochs.Select(StoredJson.ToLine));
        fitting.Attempt.StartMetrics(_epochs.Where(IsWithinPause));
    }

    public bool HaveReachedPause => Last >= _fitting.PauseAt;

    public double Seconds => _epochs.Sum(epoch => epoch.Seconds);

    private int Last => _epochs is [.., var last] ? last.Epoch : 0;

    /// <returns>Whether the line is a metric, and not part of the log.</returns>
    public bool Take(string line)
    {
        if (Parse(line) is not var (epoch, score, loss))
        {
            return false;
        }

        var time = _fitting.Time;
        var seconds = time.GetElapsedTime(_since, _since = time.GetTimestamp()).TotalSeconds;

        // Epochs that are only printed again would pass for a burst of speed.
        var share = (double?)Math.Max(epoch, Last) / _fitting.Setting.Count(ParameterTable.Epochs) ?? 0;
        _fitting.Report(new RunProgress(Math.Min(1, share), epoch, score));
        if (epoch > Last)
        {
            var speed = (double)(epoch - Last) * _fitting.Data.Train.Length / Math.Max(seconds, 1e-6);
            _epochs.Add(new EpochMetrics(epoch, loss, score, speed, seconds, time.GetUtcNow().ToUnixTimeMilliseconds()));
            File.AppendAllLines(_path, [StoredJson.ToLine(_epochs[^1])]);
            _fitting.Attempt.AppendMetrics(_epochs.TakeLast(1).Where(IsWithinPause));
        }

        return true;
    }

    /// <returns>The epoch of the pause, at which the metrics then end, with no score if the program skipped it.</returns>
    public int Pause()
    {
        var pause = _fitting.PauseAt!.Value;
        if (!_epochs.Exists(epoch => epoch.Epoch == pause))
        {
            var next = _epochs.First(epoch => epoch.Epoch > pause);
            _fitting.Attempt.AppendMetrics([next with { Epoch = pause, TrainLoss = double.NaN, ValR2 = double.NaN, Seconds = 0 }]);
        }

        return pause;
    }

    /// <returns>The best epoch; null if it printed none.</returns>
    public int? Finish()
    {
        _fitting.Attempt.AppendMetrics(_epochs.Where(epoch => !IsWithinPause(epoch)));
        return _epochs.MaxBy(epoch => epoch.ValR2)?.Epoch;
    }

    private static (int Epoch, double Score, double Loss)? Parse(string line)
    {
        try
        {
            // Python writes NaN and Infinity bare, which JSON does not allow.
            var json = line.AsSpan().TrimStart() is ['{', ..] ? JsonElement.Parse(NotANumber().Replace(line, "null")) : default;
            double? Number(string key) =>
                !json.TryGetProperty(key, out var value) ? null
                : value.ValueKind == JsonValueKind.Number ? value.GetDouble()
                : double.NaN;
            return
                json.ValueKind == JsonValueKind.Object
                && Number("epoch") is >= 1 and <= MostEpochs and var epoch
                && Number("val_r2") is { } score
                ? ((int)epoch, score, Number("train_loss") ?? double.NaN)
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    [GeneratedRegex(@"(?<=:\s*)(NaN|-?Infinity)\b")]
    private static partial Regex NotANumber();

    private bool IsWithinPause(EpochMetrics epoch) => !(epoch.Epoch > _fitting.PauseAt);
}
