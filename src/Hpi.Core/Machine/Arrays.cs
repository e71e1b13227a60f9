using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Hpi.Core.Machine;

/// <summary>
/// Builds arrays by index. LINQ would do the same, but each of its forms over numbers is compiled anew whenever the tool starts.
/// </summary>
internal static class Arrays
{
    public static double[] Of(int length, Func<int, double> at)
    {
        var values = new double[length];
        for (int t = 0; t < length; t++)
        {
            values[t] = at(t);
        }

        return values;
    }

    /// <summary>The numbers below a count that pass a test, in order.</summary>
    public static int[] Where(int count, Func<int, bool> passes)
    {
        var (numbers, found) = (new int[count], 0);
        for (int t = 0; t < count; t++)
        {
            if (passes(t))
            {
                numbers[found++] = t;
            }
        }

        return numbers[..found];
    }

    /// <summary>The position at which each group starts when groups of these sizes lie end to end, followed by their total.</summary>
    public static int[] Starts(int[] counts)
    {
        var starts = new int[counts.Length + 1];
        for (int i = 0; i < counts.Length; i++)
        {
            starts[i + 1] = starts[i] + counts[i];
        }

        return starts;
    }

    /// <summary>The least and the greatest of some integers. With none, the least is above the greatest.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static (T Least, T Most) RangeOf<T>(ReadOnlySpan<T> values) where T : unmanaged, IBinaryInteger<T>, IMinMaxValue<T>
    {
        var (least, most) = (T.MaxValue, T.MinValue);
        var (lows, highs) = (Vector256.Create(least), Vector256.Create(most));
        foreach (var some in MemoryMarshal.Cast<T, Vector256<T>>(values))
        {
            (lows, highs) = (Vector256.Min(lows, some), Vector256.Max(highs, some));
        }

        for (int lane = 0; lane < Vector256<T>.Count; lane++)
        {
            (least, most) = (T.Min(least, lows[lane]), T.Max(most, highs[lane]));
        }

        foreach (var value in values[(values.Length & -Vector256<T>.Count)..])
        {
            (least, most) = (T.Min(least, value), T.Max(most, value));
        }

        return (least, most);
    }

    public static double Mean(ReadOnlySpan<double> values) => Sum(values) / values.Length;

    public static double Sum(ReadOnlySpan<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        return sum;
    }

    /// <summary>The weighted sum of the first values, as many as there are weights.</summary>
    public static double Dot(ReadOnlySpan<double> values, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        for (int i = 0; i < weights.Length; i++)
        {
            sum += values[i] * weights[i];
        }

        return sum;
    }
}
