using System.Runtime.CompilerServices;

namespace Hpi.Core.Numerics;

/// <summary>
/// Solves linear equations by a Gaussian elimination that never subtracts, and so loses no digits to cancellation (Grassmann, Taksar
/// and Heyman). It stays accurate when robust weights differ by twenty orders of magnitude, where a general LU meets a zero pivot.
/// </summary>
/// <remarks>
/// The equations are <c>diagonal[i] x[i] − Σ flow[i, j] x[j] = b[i]</c>, with no negative flow. The first unknowns form a block that
/// is solved together; each later one depends only on those before it. Within the block, a diagonal is the sum of its column's flows
/// and its <see cref="Leak"/>. Elimination preserves that, so each pivot is found as such a sum, and no rows are exchanged.
/// </remarks>
internal sealed class GthSolver(int size, int blockSize)
{
    // Rows of zeros follow the block's, and columns of zeros follow all, so that the block lies within whole panels.
    private readonly int stride = Panels.Covering(size), padding = Panels.Covering(blockSize) - blockSize;
    private readonly double[] flows = GC.AllocateUninitializedArray<double>((size + Panels.Width) * Panels.Covering(size));
    private readonly double[] diagonal = new double[size];

    /// <summary>For each unknown of the block, how much its diagonal exceeds the sum of its column's flows within the block.</summary>
    public double[] Leak { get; } = new double[blockSize];

    public int Size => size;

    /// <summary>The flows of equation <paramref name="i"/>, which are its off-diagonal coefficients with their signs reversed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int i) => flows.AsSpan((i < blockSize ? i : i + padding) * stride, size);

    /// <summary>One flow of an equation of the block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref double Flow(int i, int j) => ref flows[i * stride + j];

    /// <summary>The diagonal of an unknown after the block.</summary>
    public ref double Diagonal(int i) => ref diagonal[i];

    /// <summary>Call it before each set of equations, the first too.</summary>
    public void Clear()
    {
        Array.Clear(flows);
        Array.Clear(diagonal);
        Array.Clear(Leak);
    }

    /// <summary>Factors the block in place. Call it once, after the flows are set and before solving.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factor()
    {
        // For speed, pivots are taken a panel at a time. Its columns and rows first take in all the earlier ones, which is Crout's order.
        for (int first = 0, last = blockSize + padding; first < blockSize; first += Panels.Width)
        {
            int next = first + Panels.Width, end = Math.Min(next, blockSize);
            Panels.AddPivots(flows, stride, pivots: first, rows: first..last, columns: first..next);
            Panels.AddPivots(flows, stride, pivots: first, rows: first..next, columns: next..last);
            for (int p = first; p < end; p++)
            {
                Eliminate(p, end);
            }
        }
    }

    /// <summary>
    /// Replaces the right-hand side by the solution: forward and back substitution in the block, then each later unknown in turn.
    /// </summary>
    public void Solve(Span<double> b)
    {
        for (int i = 1; i < blockSize; i++)
        {
            b[i] += Kernels.Dot(Row(i)[..i], b);
        }

        for (int i = blockSize - 1; i >= 0; i--)
        {
            b[i] = (b[i] + Kernels.Dot(Row(i)[(i + 1)..blockSize], b[(i + 1)..])) / diagonal[i];
        }

        for (int i = blockSize; i < size; i++)
        {
            b[i] = (b[i] + Kernels.Dot(Row(i)[..i], b)) / diagonal[i];
        }
    }

    /// <summary>As <see cref="Solve"/>, for the transposed equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveTransposed(Span<double> b)
    {
        for (int i = size - 1; i >= blockSize; i--)
        {
            if (b[i] != 0)
            {
                Kernels.AddScaled(b, b[i] /= diagonal[i], Row(i)[..i]);
            }
        }

        for (int i = 0; i < blockSize; i++)
        {
            if (b[i] != 0)
            {
                Kernels.AddScaled(b[(i + 1)..], b[i] /= diagonal[i], Row(i)[(i + 1)..blockSize]);
            }
        }

        for (int i = blockSize - 1; i > 0; i--)
        {
            Kernels.AddScaled(b, b[i], Row(i)[..i]);
        }
    }

    /// <summary>Eliminates one unknown from the rows and columns of its panel, and stores the multipliers in its column.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int p, int panelEnd)
    {
        double pivot = diagonal[p] = PivotOf(p);
        var rest = Row(p)[(p + 1)..blockSize];
        Kernels.AddScaled(Leak.AsSpan(p + 1), Leak[p] / pivot, rest);
        for (int i = p + 1; i < panelEnd; i++)
        {
            Kernels.AddScaled(Row(i)[(p + 1)..], flows[i * stride + p] /= pivot, rest);
        }

        EliminateBelow(p, panelEnd, pivot);
    }

    // This loop and the next are methods of their own, since the compiler keeps no number in a register across a call.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double PivotOf(int p)
    {
        var (all, step, pivot) = (flows, stride, Leak[p]);
        for (int at = (p + 1) * step + p, end = blockSize * step; at < end; at += step)
        {
            pivot += all[at];
        }

        return pivot;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void EliminateBelow(int p, int panelEnd, double pivot)
    {
        var (all, step) = (flows, stride);
        var inPanel = Row(p)[(p + 1)..panelEnd];
        for (int at = panelEnd * step + p, end = blockSize * step; at < end; at += step)
        {
            double multiplier = all[at] /= pivot;
            for (int j = 0; j < inPanel.Length; j++)
            {
                all[at + 1 + j] += multiplier * inPanel[j];
            }
        }
    }
}
