namespace GenoPheno.Genetics;

/// <summary>A position in a file. Lines and columns count from 1; 0 means that none applies.</summary>
public readonly record struct Place(string File, int Line = 0, int Column = 0)
{
    public override string ToString() =>
        (Line, Column) switch
        {
            (0, _) => File,
            (_, 0) => $"{File}:{Line}",
            _ => $"{File}:{Line}:{Column}",
        };
}
