using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hpi.Core.Numerics;

/// <summary>
/// The inner loop of a factoring that takes its pivots in panels of four. Each entry gets the same bits as if
/// <see cref="Kernels.AddFourScaled"/> had added one panel after another to it, but stays in a register meanwhile.
/// </summary>
internal static class Panels
{
    public const int Width = 4;

    /// <summary>The fewest rows or columns in whole panels that hold so many.</summary>
    public static int Covering(int count) => (count + Width - 1) / Width * Width;

    /// <summary><c>matrix[i, j] += Σ matrix[i, k] × matrix[k, j]</c>, over the first pivots k.</summary>
    /// <param name="matrix">By rows, each a stride after the last.</param>
    /// <param name="rows">These and the columns are of whole panels, after those pivots.</param>
    public static void AddPivots(Span<double> matrix, int stride, int pivots, Range rows, Range columns)
    {
        for (int row = rows.Start.Value; pivots > 0 && row < rows.End.Value; row += Width)
        {
            var left = matrix.Slice(row * stride, (Width - 1) * stride + Covering(pivots));
            for (int column = columns.Start.Value; column < columns.End.Value; column += Width)
            {
                var above = matrix.Slice(column, (Covering(pivots) - 1) * stride + Width);
                AddToTile(matrix[(row * stride + column)..], left, above, stride, pivots);
            }
        }
    }

    /// <summary>It reads without bounds checks, so the caller has cut the last two spans to the length that is read of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddToTile(Span<double> tile, ReadOnlySpan<double> left, ReadOnlySpan<double> above, int stride, nint pivots)
    {
        ref double factors = ref MemoryMarshal.GetReference(left);
        ref double terms = ref MemoryMarshal.GetReference(above);
        Vector256<double> first = Vector256.Create<double>(tile), second = Vector256.Create<double>(tile[stride..]);
        Vector256<double> third = Vector256.Create<double>(tile[(2 * stride)..]), fourth = Vector256.Create<double>(tile[(3 * stride)..]);
        for (nint k = 0, step = stride; k < pivots; k += Width)
        {
            ref double top = ref Unsafe.Add(ref terms, k * step);
            Vector256<double> a = Vector256.LoadUnsafe(ref top), b = Vector256.LoadUnsafe(ref top, (nuint)step);
            Vector256<double> c = Vector256.LoadUnsafe(ref top, (nuint)(2 * step)), d = Vector256.LoadUnsafe(ref top, (nuint)(3 * step));
            first += Sum(a, b, c, d, ref Unsafe.Add(ref factors, k));
            second += Sum(a, b, c, d, ref Unsafe.Add(ref factors, k + step));
            third += Sum(a, b, c, d, ref Unsafe.Add(ref factors, k + 2 * step));
            fourth += Sum(a, b, c, d, ref Unsafe.Add(ref factors, k + 3 * step));
        }

        first.CopyTo(tile);
        second.CopyTo(tile[stride..]);
        third.CopyTo(tile[(2 * stride)..]);
        fourth.CopyTo(tile[(3 * stride)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Sum(
        Vector256<double> a, Vector256<double> b, Vector256<double> c, Vector256<double> d, ref double by) =>
        a * by + b * Unsafe.Add(ref by, 1) + (c * Unsafe.Add(ref by, 2) + d * Unsafe.Add(ref by, 3));
}
