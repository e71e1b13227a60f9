using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hpi.Core.Numerics;

/// <summary>
/// Products of matrices, eight columns at a time. A matrix is given by rows, each a stride after the last. As in <see cref="Kernels"/>,
/// the order of the arithmetic is the same on every processor.
/// </summary>
internal static class Panels
{
    public const int Width = 8;

    private const int Half = Width / 2;
    private const int Height = 4;

    /// <summary>The fewest columns in whole panels that hold so many.</summary>
    public static int Covering(int columns) => (columns + Width - 1) / Width * Width;

    /// <summary>The fewest rows that hold so many, and that <see cref="AddProduct"/> takes.</summary>
    public static int CoveringRows(int rows) => (rows + Height - 1) / Height * Height;

    /// <summary><c>rows[i, j] += Σ rows[i, k] × right[k, j]</c>, over some terms k that lie apart from the columns j.</summary>
    /// <param name="columns">Of whole panels.</param>
    public static void AddProduct(Span<double> rows, ReadOnlySpan<double> right, int stride, Range columns, Range terms)
    {
        var (first, count) = terms.GetOffsetAndLength(stride);
        for (int at = 0; count > 0 && at < rows.Length; at += Height * stride)
        {
            for (int column = columns.Start.Value; column < columns.End.Value; column += Width)
            {
                AddTile(
                    rows.Slice(at + column, (Height - 1) * stride + Width), rows.Slice(at + first, (Height - 1) * stride + count),
                    right.Slice(first * stride + column, (count - 1) * stride + Width), stride, count);
            }
        }
    }

    /// <summary>The sum of each of a panel's columns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double[] ColumnSums(ReadOnlySpan<double> rows, int stride, int first)
    {
        var (low, high) = (Vector256<double>.Zero, Vector256<double>.Zero);
        for (int at = first; at < rows.Length; at += stride)
        {
            var row = rows.Slice(at, Width);
            (low, high) = (low + Vector256.Create(row), high + Vector256.Create(row[Half..]));
        }

        var sums = new double[Width];
        low.CopyTo(sums);
        high.CopyTo(sums, Half);
        return sums;
    }

    /// <summary>Multiplies a panel's columns, in place and from the right, by an upper triangular square.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(Span<double> rows, int stride, int first, ReadOnlySpan<double> square)
    {
        var by = MemoryMarshal.Cast<double, Vector256<double>>(square)[..(2 * Width)];
        for (int at = first; at < rows.Length; at += stride)
        {
            var row = rows.Slice(at, Width);
            var low = by[0] * row[0] + by[2] * row[1] + (by[4] * row[2] + by[6] * row[3]);
            var high = by[1] * row[0] + by[3] * row[1] + (by[5] * row[2] + by[7] * row[3])
                + (by[9] * row[4] + by[11] * row[5] + (by[13] * row[6] + by[15] * row[7]));
            low.CopyTo(row);
            high.CopyTo(row[Half..]);
        }
    }

    /// <summary>Four rows of a panel are summed in registers. The caller has cut each span to the length that is read of it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static void AddTile(Span<double> tile, ReadOnlySpan<double> left, ReadOnlySpan<double> right, nint stride, nint count)
    {
        ref double factors = ref MemoryMarshal.GetReference(left);
        ref double terms = ref MemoryMarshal.GetReference(right);
        Vector256<double> a0 = default, a1 = default, b0 = default, b1 = default, c0 = default, c1 = default, d0 = default, d1 = default;
        for (nint k = 0, at = 0; k < count; k++, at += stride)
        {
            Vector256<double> low = Vector256.LoadUnsafe(ref terms, (nuint)at), high = Vector256.LoadUnsafe(ref terms, (nuint)at + Half);
            var factor = Vector256.Create(Unsafe.Add(ref factors, k));
            (a0, a1) = (a0 + low * factor, a1 + high * factor);
            factor = Vector256.Create(Unsafe.Add(ref factors, k + stride));
            (b0, b1) = (b0 + low * factor, b1 + high * factor);
            factor = Vector256.Create(Unsafe.Add(ref factors, k + 2 * stride));
            (c0, c1) = (c0 + low * factor, c1 + high * factor);
            factor = Vector256.Create(Unsafe.Add(ref factors, k + 3 * stride));
            (d0, d1) = (d0 + low * factor, d1 + high * factor);
        }

        Add(tile, a0, a1);
        Add(tile[(int)stride..], b0, b1);
        Add(tile[(int)(2 * stride)..], c0, c1);
        Add(tile[(int)(3 * stride)..], d0, d1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<double> row, Vector256<double> low, Vector256<double> high)
    {
        (Vector256.Create<double>(row) + low).CopyTo(row);
        (Vector256.Create<double>(row[Half..]) + high).CopyTo(row[Half..]);
    }
}
