using System.Globalization;
using GenoPheno.Genetics;
using GenoPheno.Sweeps.Files.Yaml;
using GenoPheno.Sweeps.Parameters;
using GenoPheno.Sweeps.Planning;

namespace GenoPheno.Sweeps.Files;

/// <summary>Turns a scalar, a list or a range into the values of an axis.</summary>
internal static class AxisReader
{
    private static readonly Domain Bound = Domain.Real(-1e15, 1e15);

    public static Axis Read(Parameter parameter, Domain domain, Place key, Node node)
    {
        if (node is MapNode map && (map["uniform"] ?? map["log_uniform"]) is not null)
        {
            return Continuous(parameter, domain, key, map);
        }

        var items = node.OneOrMany(parameter.Name);
        var values = items.SelectMany(item => Values(parameter.Name, domain, item)).Take(Grid.MostPoints + 1).ToList();
        return values.Count > Grid.MostPoints
            ? throw Grid.TooLarge(node.Place)
            : new Axis(parameter, [.. values.DistinctBy(value => value.Value)], items.OfType<MapNode>().Any(IsLog), key);
    }

    /// <summary>The one value of a scalar, or all those of a range.</summary>
    public static IEnumerable<Placed<ParameterValue>> Values(string name, Domain domain, Node item) =>
        item is MapNode range
            ? Points(name, range, domain)
                .Select(point => new Placed<ParameterValue>(domain.Parse(name, ((ParameterValue)point).Text, item.Place), item.Place))
            : [new Placed<ParameterValue>(item.Read(name, domain), item.Place)];

    private static Axis Continuous(Parameter parameter, Domain domain, Place key, MapNode map)
    {
        var isLog = map["uniform"] is null;
        var law = isLog ? "log_uniform" : "uniform";
        if (!parameter.ConfiguresModel)
        {
            throw new InputException(
                key,
                $"{parameter.Name} defines the data or the kind of model, so it is not searched over; give it a list, and each value gets a search of its own"
            );
        }

        if (map.Allowing("key of a distribution", law)[law] is not ListNode { Items: [var from, var to] } ends)
        {
            throw new InputException(map.Place, $"{law} takes the two ends of a range, as in {{{law}: [0.001, 0.01]}}");
        }

        if (isLog && ends.Items.Any(end => end.Read(law, Bound).Number <= 0))
        {
            throw new InputException(ends.Place, $"the log range of {parameter.Name} must lie above 0");
        }

        var (low, high) = (from.Read(parameter.Name, domain), to.Read(parameter.Name, domain));
        return low.Number < high.Number
            ? new Axis(parameter, [new(low, from.Place), new(high, to.Place)], isLog, key)
            {
                IsContinuous = true,
                IsWhole = domain.IsWholeBetween(low.Number.Value, high.Number.Value),
            }
            : throw new InputException(ends.Place, $"the range of {parameter.Name} must run from a smaller number to a larger one");
    }

    private static bool IsLog(MapNode range) =>
        range["log"]?.Read("log", Domain.Choice("true", "false", "yes", "no")).Text is "true" or "yes";

    private static IEnumerable<double> Points(string name, MapNode range, Domain domain)
    {
        range.Allowing("key of a range", "from", "to", "step", "points", "log", "uniform", "log_uniform");
        if (
            range["from"]?.Read("from", Bound).Number is not { } from
            || range["to"]?.Read("to", Bound).Number is not { } to
            || (range["step"] is null) == (range["points"] is null)
        )
        {
            throw new InputException(range.Place, $"the range of {name} needs from, to, and either step or points");
        }

        if (IsLog(range) && (from <= 0 || to <= 0 || range["step"] is not null))
        {
            throw new InputException(range.Place, $"the log range of {name} needs points, and from and to above 0");
        }

        if (range["step"] is { } step)
        {
            return Stepped(name, from, to, step);
        }

        var count = range["points"]!.Read("points", Domain.Whole(1, 1e15)).Number!.Value;
        return count > Grid.MostPoints
            ? throw Grid.TooLarge(range.Place)
            : Spaced(from, to, (int)count, IsLog(range), domain.IsWholeBetween(from, to));
    }

    // In decimal arithmetic, three steps of 0.1 are exactly 0.3 and ten are exactly 1.
    private static IEnumerable<double> Stepped(string name, double from, double to, Node stepNode)
    {
        var (start, end, step) = ((decimal)from, (decimal)to, (decimal)stepNode.Read("step", Bound).Number!.Value);
        if (step == 0 || Math.Sign(end - start) == -Math.Sign(step))
        {
            throw new InputException(stepNode.Place, $"the axis {name} is empty: steps of {step} never lead from {start} to {end}");
        }

        return Math.Abs(end - start) / Grid.MostPoints >= Math.Abs(step)
            ? throw Grid.TooLarge(stepNode.Place)
            : Enumerable.Range(0, (int)((end - start) / step) + 1).Select(index => Rounded($"{start + (index * step)}"));
    }

    // Twelve digits hide the last bits of Math.Pow, which differ between platforms and would change experiments' ids.
    private static IEnumerable<double> Spaced(double from, double to, int count, bool isLog, bool isInteger) =>
        Enumerable
            .Range(0, count)
            .Select(index =>
            {
                var (before, after) = (index, count - 1 - index);
                var between = isLog
                    ? from * Math.Pow(to / from, (double)before / (before + after))
                    : ((from * after) + (to * before)) / (before + after);
                return before == 0 ? from
                    : after == 0 ? to
                    : isInteger ? Math.Round(between)
                    : Rounded($"{between:G12}");
            });

    private static double Rounded(FormattableString digits) =>
        double.Parse(digits.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
}
