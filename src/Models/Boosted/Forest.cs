using GenoPheno.Genetics;
using GenoPheno.Models.Export;
using GenoPheno.Models.Storage;

namespace GenoPheno.Models.Boosted;

/// <summary>A split, or a leaf, which is its own child on both sides. A split's children come after it.</summary>
/// <param name="Value">A split's cut, above which a call goes to <paramref name="High"/>; or what a leaf predicts.</param>
internal readonly record struct Node(int Locus, float Value, int Low, int High)
{
    public bool IsLeaf => Low == High;

    public static Node Leaf(float value, int place) => new(0, value, place, place);

    public int Next(float call) => call > Value ? High : Low;
}

/// <summary>Trees whose leaves add up to the prediction.</summary>
internal sealed record Forest(int[] Roots, Node[] Nodes) : IFittedModel, IExportable
{
    /// <summary>Places are stored as floats, which hold whole numbers exactly up to here.</summary>
    public const int MostNodes = 1 << 24;

    public static Forest Constant(float value) => new([0], [Node.Leaf(value, 0)]);

    public static Forest FromTensors(int loci, Safetensors file)
    {
        var roots = Array.ConvertAll(file["roots"], root => (int)root);
        var rows = file.Values("nodes", file["nodes"].Length / 4 * 4).Chunk(4);
        Node[] nodes = [.. rows.Select(row => new Node((int)row[0], row[1], (int)row[2], (int)row[3]))];
        bool Follows(int child, int place) => child > place && child < nodes.Length;
        bool IsSound(Node node, int place) =>
            (uint)node.Locus < loci && (node.IsLeaf ? node.Low == place : Follows(node.Low, place) && Follows(node.High, place));
        return roots.Length > 0 && roots.All(root => Follows(root, -1)) && nodes.Index().All(each => IsSound(each.Item, each.Index))
            ? new Forest(roots, nodes)
            : throw new InvalidDataException("its trees are damaged");
    }

    public IEnumerable<NamedTensor> ToTensors() =>
        [
            new("roots", [Roots.Length], Array.ConvertAll(Roots, root => (float)root)),
            new("nodes", [Nodes.Length, 4], [.. Nodes.SelectMany(node => (float[])[node.Locus, node.Value, node.Low, node.High])]),
        ];

    public IPredictor ApplyTo(IGenotypes genotypes, int threads = 1) =>
        new RowPredictor(genotypes, threads, genotype => (float)Roots.Sum(root => (double)Descend(root, genotype)));

    public IEnumerable<float[]> Effects(IEnumerable<float[]> backgrounds, int environment, int threads = 1) =>
        backgrounds.Select(EffectsIn);

    public IReadOnlyList<string> Express(OnnxGraph graph, string genotypes)
    {
        string Column(Func<Node, long> field) => graph.Integers([.. Nodes.Select(field)]);
        var (loci, lows, highs) = (Column(node => node.Locus), Column(node => node.Low), Column(node => node.High));
        var values = graph.Constant([.. Nodes.Select(node => node.Value)], Nodes.Length);
        return
        [
            graph.ForEachRow(genotypes, genotype =>
            {
                // All trees go down a level at a time, and one that has reached its leaf stays there.
                var places = graph.Integers([.. Roots.Select(root => (long)root)]); // [trees]
                string At(string column) => graph.Apply("Gather", column, places);
                for (var level = Math.Max(Depth(), 1); level > 0; level--)
                {
                    var isHigh = graph.Apply("Greater", graph.Apply("Gather", genotype, At(loci)), At(values));
                    places = graph.Apply("Where", isHigh, At(highs), At(lows));
                }

                return graph.Sum(At(values));
            }),
        ];
    }

    private float Descend(int place, float[] genotype)
    {
        var node = Nodes[place];
        while (!node.IsLeaf)
        {
            node = Nodes[node.Next(genotype[node.Locus])];
        }

        return node.Value;
    }

    /// <summary>Only the loci on a background's own way down a tree can change its leaf.</summary>
    private float[] EffectsIn(float[] background)
    {
        var (effects, genotype, passed) = (new float[background.Length], background.ToArray(), new List<int>());
        foreach (var root in Roots)
        {
            passed.Clear();
            for (var place = root; Nodes[place] is { IsLeaf: false, Locus: var locus } node; place = node.Next(background[locus]))
            {
                if (!passed.Contains(locus))
                {
                    passed.Add(locus);
                    genotype[locus] = 1;
                    var high = Descend(place, genotype);
                    genotype[locus] = -1;
                    effects[locus] += (high - Descend(place, genotype)) / 2;
                    genotype[locus] = background[locus];
                }
            }
        }

        return effects;
    }

    private int Depth()
    {
        var depths = new int[Nodes.Length];
        foreach (var (place, node) in Nodes.Index().Where(each => !each.Item.IsLeaf))
        {
            depths[node.Low] = depths[node.High] = depths[place] + 1;
        }

        return depths.Max();
    }
}
