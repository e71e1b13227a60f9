using System.Runtime.CompilerServices;

namespace Hpi.Core.Numerics;

/// <summary>
/// Factors a symmetric, positive definite matrix as <c>A = U'U</c>, with U upper triangular. It works through <see cref="Kernels"/>
/// and <see cref="Panels"/>, so that every bit of the result is the same on every machine.
/// </summary>
internal sealed class Cholesky
{
    // The factor's rows are of whole panels. Left of the diagonal, it holds its own transpose, negated.
    private readonly double[] u;
    private readonly int size, stride;

    /// <param name="fillRow">Writes the entries of one of the matrix's rows, from its diagonal on, over zeros.</param>
    public Cholesky(int size, Action<int, Span<double>> fillRow)
    {
        (this.size, stride) = (size, Panels.Covering(size));
        u = new double[stride * stride];
        for (int i = 0; i < size; i++)
        {
            fillRow(i, From(i, i));
        }

        // A panel of pivots is taken at a time, once its rows have taken in all the earlier ones.
        for (int first = 0; first < size; first += Panels.Width)
        {
            Panels.AddPivots(u, stride, pivots: first, rows: first..(first + Panels.Width), columns: first..stride);
            Eliminate(first, Math.Min(first + Panels.Width, size));
        }
    }

    /// <summary>Replaces b by <c>A⁻¹b</c>.</summary>
    public void Solve(Span<double> b)
    {
        for (int i = 0; i < size; i++)
        {
            Kernels.AddScaled(b[(i + 1)..], -(b[i] /= u[i * stride + i]), From(i, i + 1));
        }

        for (int i = size - 1; i >= 0; i--)
        {
            b[i] = (b[i] - Kernels.Dot(From(i, i + 1), b[(i + 1)..])) / u[i * stride + i];
        }
    }

    /// <summary>Gives <c>V = U⁻¹</c> by rows. It is a root of the inverse, as <c>A⁻¹ = VV'</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] InverseRoot()
    {
        var v = new double[size * size];
        for (int i = size - 1; i >= 0; i--)
        {
            var row = v.AsSpan(i * size, size);
            int k = i + 1;
            for (; k + Panels.Width <= size; k += Panels.Width)
            {
                Kernels.AddFourScaled(row[k..], From(i, k), v.AsSpan(k * size + k), size);
            }

            for (; k < size; k++)
            {
                Kernels.AddScaled(row[k..], u[i * stride + k], v.AsSpan(k * size + k, size - k));
            }

            row[i] = -1;
            Kernels.Scale(row[i..], -1 / u[i * stride + i]);
        }

        return v;
    }

    /// <summary>Gives <c>A⁻¹</c> by rows, in full.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double[] Inverse()
    {
        var (v, inverse) = (InverseRoot(), new double[size * size]);
        for (int i = 0; i < size; i++)
        {
            for (int j = i; j < size; j++)
            {
                inverse[i * size + j] = inverse[j * size + i] = Kernels.Dot(v.AsSpan(j * size + j, size - j), v.AsSpan(i * size + j));
            }
        }

        return inverse;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int first, int end)
    {
        for (int p = first; p < end; p++)
        {
            Kernels.Scale(From(p, p), 1 / Math.Sqrt(u[p * stride + p]));
            for (int i = p + 1; i < end; i++)
            {
                Kernels.AddScaled(From(i, i), -u[p * stride + i], From(p, i));
            }
        }

        for (int i = end; i < size; i++)
        {
            var transposed = u.AsSpan(i * stride + first, end - first);
            for (int k = 0, at = first * stride + i; k < transposed.Length; k++, at += stride)
            {
                transposed[k] = -u[at];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Span<double> From(int row, int column) => u.AsSpan(row * stride + column, size - column);
}
