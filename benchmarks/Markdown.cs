namespace GenoPheno.Benchmarks;

/// <summary>Benchmarks print tables that can be pasted into the docs.</summary>
internal static class Markdown
{
    public static void Header(params string[] headings)
    {
        Console.WriteLine();
        Row(headings);
        Console.WriteLine($"|{string.Concat(headings.Select(_ => "---|"))}");
    }

    public static void Row(params string[] cells) => Console.WriteLine($"| {string.Join(" | ", cells)} |");
}
