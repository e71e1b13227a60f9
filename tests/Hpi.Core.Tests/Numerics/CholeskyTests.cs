using Hpi.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Hpi.Core.Tests.Numerics;

public class CholeskyTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(5)]
    [InlineData(38)]
    public void Solution_and_inverse_agree_with_MathNet(int size)
    {
        var random = new Random(size);
        var root = Matrix<double>.Build.Dense(size + 3, size, (_, _) => random.NextDouble() - 0.5);
        var (matrix, b) = (root.TransposeThisAndMultiply(root), Vector<double>.Build.Dense(size, _ => random.NextDouble()));
        var factor = new Cholesky(size, (i, row) => matrix.Row(i).ToArray().AsSpan(i).CopyTo(row));
        double[] x = [.. b];
        factor.Solve(x);

        Assert.All(x.Zip(matrix.Solve(b)).Concat(factor.Inverse().Zip(matrix.Inverse().ToRowMajorArray())),
            both => Assert.Equal(both.Second, both.First, 1e-8));
    }

    [Fact]
    public void Panels_give_the_bits_of_adding_one_panel_after_another()
    {
        const int Size = 20, Pivots = 12;
        var random = new Random(1);
        double[] matrix = [.. Enumerable.Range(0, Size * Size).Select(_ => random.NextDouble())], expected = [.. matrix];
        for (int first = 0; first < Pivots; first += Panels.Width)
        {
            for (int row = Pivots * Size; row < matrix.Length; row += Size)
            {
                Kernels.AddFourScaled(
                    expected.AsSpan(row + Pivots, Size - Pivots), matrix.AsSpan(row + first), matrix.AsSpan(first * Size + Pivots), Size);
            }
        }

        Panels.AddPivots(matrix, Size, Pivots, rows: Pivots..Size, columns: Pivots..Size);
        Assert.Equal(expected, matrix);
    }
}
