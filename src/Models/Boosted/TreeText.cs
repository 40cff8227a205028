using System.Globalization;

namespace GenoPheno.Models.Boosted;

/// <summary>Reads the trees out of LightGBM's text format, so that predicting needs no LightGBM.</summary>
internal static class TreeText
{
    public static Forest Read(string text, Cuts cuts)
    {
        var (roots, nodes) = (new List<int>(), new List<Node>());
        foreach (var tree in text[..text.IndexOf("end of trees", StringComparison.Ordinal)].Split("\nTree=").Skip(1))
        {
            var fields = tree.Split('\n').Select(line => line.Split('=')).ToLookup(pair => pair[0], pair => pair[^1]);
            T[] Numbers<T>(string name)
                where T : IParsable<T> =>
                [.. fields[name].Single().Split(' ').Where(each => each != "").Select(each => T.Parse(each, CultureInfo.InvariantCulture))];

            var (loci, bins) = (Numbers<int>("split_feature"), Numbers<double>("threshold"));
            var (lows, highs) = (Numbers<int>("left_child"), Numbers<int>("right_child"));

            // LightGBM numbers a tree's splits from 0, and writes leaf i as ~i.
            var root = nodes.Count;
            int Place(int child) => root + (child >= 0 ? child : loci.Length + ~child);
            Node Split(int locus, int split) => new(locus, cuts[locus, (int)bins[split]], Place(lows[split]), Place(highs[split]));
            roots.Add(root);
            nodes.AddRange(loci.Select(Split));
            nodes.AddRange(Numbers<float>("leaf_value").Select((value, leaf) => Node.Leaf(value, Place(~leaf))));
        }

        return new Forest([.. roots], [.. nodes]);
    }
}
