using System.Runtime.CompilerServices;
using Hpi.Core.Machine;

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
internal sealed class GthSolver
{
    private const int Panel = Panels.Width;

    // Unknowns that no flow touches are added before and after the real ones, so that the block and the whole are of full panels.
    private readonly int before, block, all;
    private readonly double[] flows, diagonal, leak;
    private readonly double[][] multipliers;

    public GthSolver(int size, int blockSize)
    {
        (Size, block) = (size, Panels.Covering(blockSize));
        before = block - blockSize;
        all = Panels.Covering(before + size);
        (flows, diagonal, leak) = (GC.AllocateUninitializedArray<double>(all * all), new double[all], new double[block]);
        multipliers = new double[block / Panel][];
    }

    /// <summary>For each unknown of the block, how much its diagonal exceeds the sum of its column's flows within the block.</summary>
    public Span<double> Leak => leak.AsSpan(before);

    public int Size { get; }

    /// <summary>The flows of equation <paramref name="i"/>, which are its off-diagonal coefficients with their signs reversed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> Row(int i) => flows.AsSpan((before + i) * all + before, Size);

    /// <summary>Sets the flows of one unknown in the first equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SetColumn(int j, ReadOnlySpan<double> column)
    {
        var (matrix, step, at) = (flows, all, before * all + before + j);
        for (int i = 0; i < column.Length; i++, at += step)
        {
            matrix[at] = column[i];
        }
    }

    /// <summary>The diagonal of an unknown after the block.</summary>
    public ref double Diagonal(int i) => ref diagonal[before + i];

    /// <summary>Call it first, and again before each new set of equations.</summary>
    public void Clear()
    {
        Array.Clear(flows);
        Array.Fill(diagonal, 1);
        Array.Fill(leak, 1);
        Leak.Clear();
    }

    /// <summary>
    /// Factors the block in place. Call it once, after the flows are set and before solving. The pivots are taken a panel at a time, and
    /// a panel's rows and columns take in all the earlier pivots at once, which is Crout's order.
    /// </summary>
    public void Factor()
    {
        for (int first = 0, end = Panel; first < block; first = end, end += Panel)
        {
            Panels.AddProduct(flows.AsSpan((first * all)..(block * all)), flows, all, columns: first..end, terms: 0..first);
            Panels.AddProduct(flows.AsSpan((first * all)..(end * all)), flows, all, columns: end..block, terms: 0..first);
            var below = flows.AsSpan((end * all)..(block * all));
            Eliminate(first, Panels.ColumnSums(below, all, first));
            Panels.Multiply(below, all, first, multipliers[first / Panel] = Multipliers(first));
        }
    }

    /// <summary>
    /// Replaces the right-hand side by the solution: forward and back substitution in the block, then each later unknown in turn.
    /// </summary>
    public void Solve(Span<double> b)
    {
        int together = block - before;
        for (int i = 1; i < together; i++)
        {
            b[i] += Kernels.Dot(Row(i)[..i], b);
        }

        for (int i = together - 1; i >= 0; i--)
        {
            b[i] = (b[i] + Kernels.Dot(Row(i)[(i + 1)..together], b[(i + 1)..])) / Diagonal(i);
        }

        for (int i = together; i < Size; i++)
        {
            b[i] = (b[i] + Kernels.Dot(Row(i)[..i], b)) / Diagonal(i);
        }
    }

    /// <summary>As <see cref="Solve"/>, for the transposed equations and several right-hand sides, none of which affects another.</summary>
    public void SolveTransposed(params double[][] sides)
    {
        using var room = new Scratch<double>(Panels.CoveringRows(sides.Length) * all);
        var rows = room.Span;
        rows.Clear();
        var (firstUsed, lastUsed) = (block, 0);
        for (int i = 0; i < sides.Length; i++)
        {
            sides[i].CopyTo(rows[(i * all + before)..]);
            firstUsed = Math.Min(firstUsed, before + Math.Max(sides[i].AsSpan().IndexOfAnyExcept(0), 0));
            lastUsed = Math.Max(lastUsed, before + sides[i].AsSpan().LastIndexOfAnyExcept(0));
        }

        // The zeros at either end of the right-hand sides need no work.
        int used = Math.Clamp(Panels.Covering(lastUsed + 1), block, all), start = used > block ? 0 : firstUsed / Panel * Panel;
        SubstituteBack(rows, block, used);
        Panels.AddProduct(rows, flows, all, columns: 0..block, terms: block..used);
        for (int first = start; first < block; first += Panel)
        {
            Panels.AddProduct(rows, flows, all, columns: first..(first + Panel), terms: start..first);
            Panels.Multiply(rows, all, first, multipliers[first / Panel]);
        }

        SubstituteBack(rows, 0, block);
        for (int i = 0; i < sides.Length; i++)
        {
            rows.Slice(i * all + before, Size).CopyTo(sides[i]);
        }
    }

    /// <summary>Eliminates a panel's unknowns from its own rows, and leaves their multipliers in its columns.</summary>
    /// <param name="below">The sum of the block's later rows, in the panel's columns. It stands in for them in each pivot.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Eliminate(int first, double[] below)
    {
        for (int p = first, end = first + Panel; p < end; p++)
        {
            double pivot = leak[p] + below[p - first];
            for (int i = p + 1; i < end; i++)
            {
                pivot += flows[i * all + p];
            }

            diagonal[p] = pivot;
            var rest = flows.AsSpan((p * all + p + 1)..(p * all + block));
            Kernels.AddScaled(leak.AsSpan(p + 1), leak[p] / pivot, rest);
            Kernels.AddScaled(below.AsSpan(p + 1 - first), below[p - first] / pivot, rest[..(end - p - 1)]);
            for (int i = p + 1; i < end; i++)
            {
                Kernels.AddScaled(flows.AsSpan(i * all + p + 1), flows[i * all + p] /= pivot, rest);
            }
        }
    }

    /// <summary>The square that turns a later row's flows in a panel into its multipliers: the inverse of the upper factor there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Multipliers(int first)
    {
        var inverse = new double[Panel * Panel];
        for (int i = Panel - 1; i >= 0; i--)
        {
            var row = inverse.AsSpan(i * Panel, Panel);
            double scale = row[i] = 1 / diagonal[first + i];
            for (int k = i + 1; k < Panel; k++)
            {
                Kernels.AddScaled(row, scale * flows[(first + i) * all + first + k], inverse.AsSpan(k * Panel, Panel));
            }
        }

        return inverse;
    }

    /// <summary>Solves with the transposed lower triangle over some unknowns, from the last. In the block, its diagonal is one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubstituteBack(Span<double> rows, int from, int to)
    {
        for (int end = to, first = to - Panel; first >= from; end = first, first -= Panel)
        {
            Panels.AddProduct(rows, flows, all, columns: first..end, terms: end..to);
            for (int i = end - 1; i >= first; i--)
            {
                var earlier = flows.AsSpan(i * all + first, i - first);
                for (int at = first; at < rows.Length; at += all)
                {
                    var row = rows.Slice(at, Panel);
                    double solved = i < block ? row[earlier.Length] : row[earlier.Length] /= diagonal[i];
                    for (int j = 0; j < earlier.Length; j++)
                    {
                        row[j] += solved * earlier[j];
                    }
                }
            }
        }
    }
}
