using System.Buffers;
using System.Runtime.CompilerServices;

namespace Hpi.Core.Numerics;

/// <summary>Quantiles by quickselect, in place and in linear time. The values must not be empty, and are left reordered.</summary>
internal static class Quantile
{
    private const int FewestSampled = 512;

    public static double Median(Span<double> values) => Of(values, 0.5);

    /// <summary>Interpolates between the two nearest values, as R and NumPy do by default.</summary>
    /// <param name="scale">An increasing function, such as the logarithm, to apply to the values before interpolating.</param>
    public static double Of(Span<double> values, double fraction, Func<double, double>? scale = null) =>
        At(values, fraction * (values.Length - 1), scale);

    /// <summary>As <see cref="Of"/>, at a position in sorted order that is counted from 0.</summary>
    public static double At(Span<double> values, double position, Func<double, double>? scale = null)
    {
        var (lower, upper) = Around(values, position);
        (lower, upper) = scale is null ? (lower, upper) : (scale(lower), scale(upper));
        return lower == upper ? lower : lower + (position - (int)position) * (upper - lower);
    }

    /// <summary>As <see cref="Of"/>, but leaves the values in their order.</summary>
    public static double OfCopy(ReadOnlySpan<double> values, double fraction, Func<double, double>? scale = null)
    {
        var copy = ArrayPool<double>.Shared.Rent(values.Length);
        values.CopyTo(copy);
        double quantile = Of(copy.AsSpan(0, values.Length), fraction, scale);
        ArrayPool<double>.Shared.Return(copy);
        return quantile;
    }

    /// <summary>The values on each side of a position in sorted order, counted from 0. At a whole position they are equal.</summary>
    public static (double Lower, double Upper) Around(Span<double> values, double position)
    {
        int rank = (int)position;
        double lower = Select(values, rank);
        return (lower, position == rank ? lower : Smallest(values[(rank + 1)..]));
    }

    /// <summary>Puts the value of a rank in its sorted place, with none larger before it and none smaller after.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Select(Span<double> values, int rank)
    {
        while (values.Length > 1)
        {
            double pivot = values.Length < FewestSampled ? MiddleOfThree(values) : Pivot(values, rank);
            int below = MoveToFront(values, pivot);
            if (rank < below)
            {
                values = values[..below];
                continue;
            }

            // Where the pivot is the least value, its ties go to the front instead, so that every round shortens the span.
            if (below == 0 && (below = MoveToFront(values, Math.BitIncrement(pivot))) > rank)
            {
                return pivot;
            }

            // Only an infinite pivot, or NaN, moves nothing even then.
            if (below == 0)
            {
                values.Sort();
                break;
            }

            values = values[below..];
            rank -= below;
        }

        return values[rank];
    }

    /// <summary>
    /// Picks a pivot from a sample, slightly nearer the median than the rank, so that one pass discards most of the values beyond it.
    /// </summary>
    private static double Pivot(Span<double> values, int rank)
    {
        Span<double> sample = stackalloc double[values.Length < 50_000 ? 31 : 511];
        for (int i = 0; i < sample.Length; i++)
        {
            sample[i] = values[(int)((2L * i + 1) * values.Length / (2 * sample.Length))];
        }

        int place = (int)((long)rank * sample.Length / values.Length);
        int margin = (int)Math.Sqrt(sample.Length) / 2;
        return Select(sample, place + (rank < values.Length / 2 ? margin : -margin));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double MiddleOfThree(Span<double> values)
    {
        var (a, b, c) = (values[0], values[values.Length / 2], values[^1]);
        return double.MaxNative(double.MinNative(a, b), double.MinNative(double.MaxNative(a, b), c));
    }

    // Swaps every time and counts without a branch: on unordered values a branch would be mispredicted half of the time.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int MoveToFront(Span<double> values, double bound)
    {
        int count = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double value = values[i];
            values[i] = values[count];
            values[count] = value;
            count += value < bound ? 1 : 0;
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Smallest(ReadOnlySpan<double> values)
    {
        double least = values[0];
        foreach (double value in values)
        {
            if (value < least)
            {
                least = value;
            }
        }

        return least;
    }
}
