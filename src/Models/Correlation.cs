namespace GenoPheno.Models;

/// <summary>Pearson's r of pairs that are too many to keep, by Welford's updates.</summary>
public sealed class Correlation
{
    private long _count;
    private double _meanX,
        _meanY,
        _squaresX,
        _squaresY,
        _products;

    public double Value => _products / Math.Sqrt(_squaresX * _squaresY);

    public void Add(double x, double y)
    {
        var (dx, dy) = (x - _meanX, y - _meanY);
        _count++;
        (_meanX, _meanY) = (_meanX + (dx / _count), _meanY + (dy / _count));
        _squaresX += dx * (x - _meanX);
        _squaresY += dy * (y - _meanY);
        _products += dx * (y - _meanY);
    }
}
