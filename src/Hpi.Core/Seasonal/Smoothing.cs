using Hpi.Core.Machine;
using Hpi.Core.Numerics;

namespace Hpi.Core.Seasonal;

/// <summary>The arithmetic that X-11's tables share.</summary>
internal static class Smoothing
{
    /// <summary>Divides one series by another, period by period.</summary>
    public static double[] Over(this double[] values, double[] divisors)
    {
        double[] ratios = [.. values];
        Kernels.Divide(ratios, divisors);
        return ratios;
    }

    /// <summary>A moving average, at the points where all of its terms exist. The result is half a filter shorter at each end.</summary>
    public static double[] Smooth(this double[] values, double[] weights)
    {
        var averages = new double[values.Length - weights.Length + 1];
        AddAverages(values, weights, averages);
        return averages;
    }

    /// <summary>The centred average over one year (2×12 or 2×4), which removes a stable seasonal pattern.</summary>
    public static double[] YearAverage(this double[] values, int perYear) =>
        values.Smooth(Arrays.Of(perYear + 1, i => (i % perYear == 0 ? 0.5 : 1) / perYear));

    /// <summary>A moving average with weights of its own near the ends.</summary>
    /// <param name="byLaterValues">
    /// Weights, oldest first, for a point with 0, 1, 2… values after it; the last are the symmetric ones. They are mirrored at the
    /// start. A point that is near both ends takes the mean of all values.
    /// </param>
    public static void SmoothToEnds(ReadOnlySpan<double> values, double[][] byLaterValues, Span<double> averages)
    {
        int half = byLaterValues.Length - 1;
        averages.Clear();
        if (values.Length > 2 * half)
        {
            AddAverages(values, byLaterValues[half], averages[half..^half]);
        }

        Span<double> reversed = stackalloc double[Math.Min(values.Length, 2 * half)];
        values[..reversed.Length].CopyTo(reversed);
        reversed.Reverse();
        for (int t = 0, later = values.Length - 1; later >= 0; t++, later--)
        {
            averages[t] = t >= half && later >= half ? averages[t]
                : t >= half ? Arrays.Dot(values[(t - half)..], byLaterValues[later])
                : later >= half ? Arrays.Dot(reversed[^(t + half + 1)..], byLaterValues[t])
                : Arrays.Mean(values);
        }
    }

    /// <summary>The mean absolute relative change over a span of periods.</summary>
    public static double MeanChange(this double[] values, int span = 1)
    {
        double sum = 0;
        for (int t = span; t < values.Length; t++)
        {
            sum += Math.Abs(values[t] / values[t - span] - 1);
        }

        return sum / (values.Length - span);
    }

    private static void AddAverages(ReadOnlySpan<double> values, double[] weights, Span<double> averages)
    {
        for (int term = 0; term < weights.Length; term++)
        {
            Kernels.AddScaled(averages, weights[term], values.Slice(term, averages.Length));
        }
    }
}
