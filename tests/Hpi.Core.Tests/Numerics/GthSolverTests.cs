using Hpi.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Hpi.Core.Tests.Numerics;

public class GthSolverTests
{
    [Theory]
    [InlineData(23, 14)]
    [InlineData(1, 1)]
    [InlineData(6, 5)]
    [InlineData(9, 0)]
    [InlineData(16, 16)]
    [InlineData(43, 41)]
    public void Solutions_agree_with_MathNet_for_the_equations_and_their_transpose(int size, int block)
    {
        var (random, system, matrix) = (new Random(1), new GthSolver(size, block), Matrix<double>.Build.Dense(size, size));
        system.Clear();
        for (int i = 0; i < size; i++)
        {
            matrix[i, i] += i < block ? system.Leak[i] = random.NextDouble() : system.Diagonal(i) = 1 + random.NextDouble();
            foreach (int j in Enumerable.Range(0, Math.Max(i, block)).Where(j => j != i))
            {
                matrix[i, j] = -(system.Row(i)[j] = random.NextDouble());
                matrix[j, j] -= i < block ? matrix[i, j] : 0;
            }
        }

        var b = Vector<double>.Build.Dense(size, _ => random.NextDouble());
        double[] x = [.. b], y = [.. b];
        system.Factor();
        system.Solve(x);
        system.SolveTransposed(y);
        Assert.All(
            x.Zip(matrix.Solve(b)).Concat(y.Zip(matrix.Transpose().Solve(b))), both => Assert.Equal(1, both.First / both.Second, 1e-10));
    }

    [Fact]
    public void Block_held_by_a_vanishing_weight_is_solved_exactly()
    {
        // In floating point the matrix [[1 + 1e-20, -1], [-1, 1]] is singular.
        var system = new GthSolver(2, 2);
        system.Clear();
        (system.Row(0)[1], system.Row(1)[0], system.Leak[0]) = (1, 1, 1e-20);
        double[] x = [3e-20, 0];
        system.Factor();
        system.Solve(x);
        Assert.All(x, value => Assert.Equal(3, value, 1e-14));
    }
}
