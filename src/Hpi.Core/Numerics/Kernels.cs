using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hpi.Core.Numerics;

/// <summary>
/// The inner loops of the solver. They use four lanes and no fused multiply-add on every processor, so that the order
/// of the arithmetic, and with it each bit of a release, does not depend on the machine's vector width.
/// </summary>
internal static class Kernels
{
    private const int Lanes = 4;

    /// <summary><c>target += factor × source</c>, over the length of <paramref name="source"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(Span<double> target, double factor, ReadOnlySpan<double> source)
    {
        var to = MemoryMarshal.Cast<double, Vector256<double>>(target[..source.Length]);
        var from = MemoryMarshal.Cast<double, Vector256<double>>(source);
        for (int i = 0; i < from.Length; i++)
        {
            to[i] += from[i] * factor;
        }

        for (int i = from.Length * Lanes; i < source.Length; i++)
        {
            target[i] += source[i] * factor;
        }
    }

    /// <summary><c>values ×= factor</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Scale(Span<double> values, double factor)
    {
        foreach (ref var some in MemoryMarshal.Cast<double, Vector256<double>>(values))
        {
            some *= factor;
        }

        foreach (ref double value in values[(values.Length / Lanes * Lanes)..])
        {
            value *= factor;
        }
    }

    /// <summary><c>values ÷= divisors</c>, over the length of <paramref name="values"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Divide(Span<double> values, ReadOnlySpan<double> divisors)
    {
        var to = MemoryMarshal.Cast<double, Vector256<double>>(values);
        var by = MemoryMarshal.Cast<double, Vector256<double>>(divisors[..values.Length]);
        for (int i = 0; i < to.Length; i++)
        {
            to[i] /= by[i];
        }

        for (int i = to.Length * Lanes; i < values.Length; i++)
        {
            values[i] /= divisors[i];
        }
    }

    /// <summary>Adds four scaled rows of a matrix in one pass, which loads and stores the target a quarter as often.</summary>
    /// <param name="rows">Starts at the first row's first term; each next row starts <paramref name="stride"/> later.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddFourScaled(Span<double> target, ReadOnlySpan<double> factors, ReadOnlySpan<double> rows, int stride)
    {
        var to = MemoryMarshal.Cast<double, Vector256<double>>(target);
        var a = MemoryMarshal.Cast<double, Vector256<double>>(rows)[..to.Length];
        var b = MemoryMarshal.Cast<double, Vector256<double>>(rows[stride..])[..to.Length];
        var c = MemoryMarshal.Cast<double, Vector256<double>>(rows[(2 * stride)..])[..to.Length];
        var d = MemoryMarshal.Cast<double, Vector256<double>>(rows[(3 * stride)..])[..to.Length];
        var (p, q, r, s) =
            (Vector256.Create(factors[0]), Vector256.Create(factors[1]), Vector256.Create(factors[2]), Vector256.Create(factors[3]));
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += a[i] * p + b[i] * q + (c[i] * r + d[i] * s);
        }

        for (int i = to.Length * Lanes; i < target.Length; i++)
        {
            target[i] += rows[i] * p[0] + rows[stride + i] * q[0] + (rows[2 * stride + i] * r[0] + rows[3 * stride + i] * s[0]);
        }
    }

    /// <summary>Copies the entries at some rising places, each moved by an offset. Consecutive places are copied at once.</summary>
    public static void Pick(ReadOnlySpan<double> source, ReadOnlySpan<int> places, int offset, Span<double> target)
    {
        if (places[^1] - places[0] == places.Length - 1)
        {
            source.Slice(places[0] + offset, places.Length).CopyTo(target);
            return;
        }

        for (int i = 0; i < places.Length; i++)
        {
            target[i] = source[places[i] + offset];
        }
    }

    /// <summary>The dot product, over the length of <paramref name="left"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var x = MemoryMarshal.Cast<double, Vector256<double>>(left);
        var y = MemoryMarshal.Cast<double, Vector256<double>>(right[..left.Length]);
        var lanes = Vector256<double>.Zero;
        for (int i = 0; i < x.Length; i++)
        {
            lanes += x[i] * y[i];
        }

        double sum = lanes[0] + lanes[1] + lanes[2] + lanes[3];
        for (int i = x.Length * Lanes; i < left.Length; i++)
        {
            sum += left[i] * right[i];
        }

        return sum;
    }
}
