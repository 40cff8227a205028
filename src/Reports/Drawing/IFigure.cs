namespace GenoPheno.Reports.Drawing;

internal interface IFigure
{
    /// <summary>Its files' name; never a user's text.</summary>
    string Name { get; }

    string Caption { get; }

    Sheet Paint();
}
