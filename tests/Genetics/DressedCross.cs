using System.Globalization;
using GenoPheno.Genetics;

namespace GenoPheno.Tests.Genetics;

/// <summary>A random cross, in a random mixture of the ways in which labs write one. It knows what each key would have to say.</summary>
internal sealed class DressedCross
{
    private const string Bases = "ACGT";
    private const string TwoBases = "AMRWMCSYRSGKWYKT";

    private readonly SeededRandom _random;
    private readonly (char Separator, string Decimal, string Group) _numbers;
    private readonly string[] _writtenIds;
    private readonly bool _isInbred;

    public DressedCross(int seed)
    {
        _random = new SeededRandom(seed, "dress");
        _isInbred = Chance();
        Cross = SmallCross.Draw(30 + _random.Next(40), 8 + _random.Next(40), seed, _isInbred);
        var numbers = _random.Shuffled(Enumerable.Range(1, Cross.Calls.Length));
        var (id, written) = Pick<(Func<int, string>, Func<int, string>)>(
            (n => $"RIL-{n}", n => $"RIL-{n}"),
            (n => $"{n}", n => $"{n}"),
            (n => $"{n}", n => $"{n}"),
            (n => $"{n:0000}", n => $"{n}"),
            (n => $"R\u00EBa_{n}", n => $"re\u0308a_{n}")
        );
        (Ids, _writtenIds) = ([.. numbers.Select(id)], [.. numbers.Select(written)]);
        var step = Pick(0.5, 1);
        Trait = [.. Ids.Select(_ => 600 + (step * _random.Next(4000)))];
        _numbers = Pick(
            (',', ".", ""),
            ('\t', ".", ","),
            (',', ".", ","),
            (';', ",", ""),
            (';', ",", "."),
            ('\t', ",", "\u00A0"),
            (';', ".", "'")
        );
        Answers["decimal"] = _numbers.Decimal == "." ? "point" : "comma";
        (Genotypes, Phenotypes) = (Text(DressGenotypes()), Text(DressPhenotypes()));
    }

    public SmallCross Cross { get; }

    public string[] Ids { get; }

    public double[] Trait { get; }

    public string Genotypes { get; }

    public string Phenotypes { get; }

    public Dictionary<string, string> Answers { get; } = [];

    public override string ToString() =>
        string.Join('\n', Genotypes.Split('\n')[..3].Concat(Phenotypes.Split('\n')[..3]).Select(line => line[..Math.Min(60, line.Length)]));

    private bool Chance(int oneIn = 2) => _random.Next(oneIn) == 0;

    private T Pick<T>(params T[] choices) => choices[_random.Next(choices.Length)];

    private string Text(List<string[]> rows) =>
        string.Concat(
            rows.Select(row =>
                string.Join(_numbers.Separator, row.Select(cell => cell.Contains(_numbers.Separator) ? $"\"{cell}\"" : cell)) + "\n"
            )
        );

    private string Number(double value) =>
        value.ToString("#,0.#", new NumberFormatInfo { NumberDecimalSeparator = _numbers.Decimal, NumberGroupSeparator = _numbers.Group });

    /// <summary>For each locus: how 0, 1 and 2 copies and no call are spelt.</summary>
    private Func<int, string[]> Spelling()
    {
        var style = _random.Next(4);
        if (Chance(3))
        {
            Answers["coding"] = "dna";
            return locus =>
            {
                var (low, high) = (locus % 4, (locus + 1 + (locus / 4 % 3)) % 4);
                var mark = ((string[])["", "", "/", ":"])[style];
                return style == 0
                    ? [$"{Bases[low]}", $"{TwoBases[(4 * low) + high]}", $"{Bases[high]}", "N"]
                    :
                    [
                        $"{Bases[low]}{mark}{Bases[low]}",
                        $"{Bases[high]}{mark}{Bases[low]}",
                        $"{Bases[high]}{mark}{Bases[high]}",
                        $"N{mark}N",
                    ];
            };
        }

        string[] outbred =
        [
            "0 1 2 NA",
            "-1 0 1 .",
            "1 2 3 -",
            "A H B U",
            "B H N -",
            "B H D NC",
            "AA AB BB --",
            "0/0 0|1 1/1 ./.",
            "CC CT TT NoCall",
            "0 1 2 -9",
        ];
        var calls = Pick<string>([
                .. outbred,
                .. _isInbred ? ["1 _ 2 NA", "0 _ 1 ?", "FALSE _ TRUE NA", "S _ N NA", "Col _ Ler NA"] : (string[])[],
            ])
            .Split(' ');
        (Answers["coding"], Answers["missing"]) = (string.Join('/', calls[..3].Where(call => call != "_")), calls[3]);
        return _ => calls;
    }

    private List<string[]> DressGenotypes()
    {
        var (spell, layout) = (Spelling(), _random.Next(4));
        List<string[]> columns =
        [
            .. Cross.Loci.Select((name, locus) => (string[])[name, .. Cross.Calls.Select(row => spell(locus)[row[locus] ?? 3])]),
        ];
        Answers["layout"] = layout == 0 ? "loci-in-rows" : "individuals-in-rows";
        if (layout == 0)
        {
            return
            [
                [Pick("marker", "", "Name"), .. Ids],
                .. columns,
            ];
        }

        var heading = Answers["genotype_ids"] = Pick("id", "gen", "Line", "Stamm");
        Answers["loci"] = $"{Cross.Loci[0]}..{Cross.Loci[^1]}";
        List<string[]> others =
        [
            [heading, .. Ids],
            .. Extras(Ids.Length, heading),
        ];
        if (layout == 1 && spell(0)[3] is "-" or "NA" or "N" && Answers["coding"] != "Col/Ler")
        {
            others.RemoveAll(column => column[0].Length == 0);
            return SmallCross.Turned([
                .. _random.Shuffled(others).Select(column => (string[])[column[0], "", .. column[1..]]),
                .. columns.Select((column, locus) => (string[])[column[0], $"{1 + (locus / 2)}", .. column[1..]]),
            ]);
        }

        List<string[]> strays = Chance(3)
            ?
            [
                [Pick("alive", "status", "sigma"), .. Ids.Select(_ => $"{_random.Next(2)}")],
            ]
            : [];
        return SmallCross.Turned([.. _random.Shuffled(others), .. columns, .. strays]);
    }

    private List<string[]> DressPhenotypes()
    {
        var layout = _random.Next(4);
        var heading = Answers["phenotype_ids"] = Pick("id", "gen", "entry", "Line", "Sorte");
        Answers["trait_column"] = "none";
        var rows = _random.Shuffled(Enumerable.Range(0, Ids.Length)).Select(id => (Id: _writtenIds[id], Value: Trait[id])).ToList();
        string[] Column(string name, Func<(string Id, double Value), string> cell) => [name, .. rows.Select(cell)];
        string[] Halves(string name, string first, string second) => [name, .. rows.Select((_, row) => row < Ids.Length ? first : second)];
        List<string[]> columns = [];
        if (layout == 0)
        {
            rows = [.. rows.Select(row => (row.Id, row.Value - 20)), .. rows.Select(row => (row.Id, row.Value + 20))];
            columns.Add(Pick(Halves("rep", "1", "2"), Halves("Block", "I", "II"), Halves("Beet", "left", "right")));
        }
        else if (layout == 1)
        {
            rows = [.. rows, .. rows.Select(row => (row.Id, 2 * row.Value))];
            (Answers["trait_column"], Answers["value_column"]) = Pick(("trait", "value"), ("variable", "mean"), ("Merkmal", "Wert"));
            columns.Add(Halves(Answers["trait_column"], "yield", "biomass"));
        }

        columns.AddRange([
            Column(heading, row => row.Id),
            Column(layout == 1 ? Answers["value_column"] : "yield", row => Number(row.Value)),
        ]);
        return SmallCross.Turned([.. _random.Shuffled(columns.Concat(Extras(rows.Count, heading)))]);
    }

    private IEnumerable<string[]> Extras(int rows, string idHeading)
    {
        var numbers = Enumerable.Range(1, rows).ToList();
        if (Chance())
        {
            yield return
            [
                Pick([.. ((string[])["", "plot", "No", "Line", "X"]).Where(name => name != idHeading)]),
                .. numbers.Select(row => $"{row}"),
            ];
        }

        if (Chance(4))
        {
            yield return ["order", .. _random.Shuffled(numbers).Select(row => $"{row}")];
        }

        if (Chance(3))
        {
            yield return ["station", .. numbers.Select(_ => "North")];
        }

        if (Chance(3))
        {
            yield return ["notes", .. numbers.Select(_ => "")];
        }
    }
}
