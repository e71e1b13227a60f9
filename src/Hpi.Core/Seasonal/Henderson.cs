using System.Collections.Concurrent;
using Hpi.Core.Machine;

namespace Hpi.Core.Seasonal;

/// <summary>
/// Henderson's trend filter is the smoothest moving average of its length that leaves any cubic unchanged. Near the ends of a series, where
/// some of its terms are missing, Musgrave's weights replace it.
/// </summary>
/// <param name="EndRatio">The I/C ratio that the end weights assume.</param>
internal sealed record Henderson(int Terms, double EndRatio)
{
    private static readonly Henderson Five = new(5, 0.001);

    // There are only a few filters, and each series uses them several times.
    private static readonly ConcurrentDictionary<Henderson, double[][]> Known = new();

    public static Henderson Initial(Seasons seasons) => seasons.PerYear == 12 ? new(13, 3.5) : Five;

    /// <summary>
    /// The I/C ratio says how noisy a series is: the mean absolute change of its irregular (I) over that of its trend-cycle (C). A
    /// quarterly ratio is multiplied by three, so that the monthly thresholds apply.
    /// </summary>
    public static double IcRatio(double[] adjusted, Seasons seasons)
    {
        int half = seasons.PerYear / 2;
        double[] trend = adjusted.Smooth(Symmetric(half));
        return adjusted[half..^half].Over(trend).MeanChange() / trend.MeanChange() * 12 / seasons.PerYear;
    }

    /// <summary>The filter for X-11's next step. The noisier the series, the more terms it has.</summary>
    public Henderson Next(double icRatio, Seasons seasons, bool mayLengthen) => (seasons.PerYear, icRatio) switch
    {
        (12, < 1) => new(9, 1),
        (12, >= 3.5) when mayLengthen => new(23, 4.5),

        // As in the Census program, a return to 13 terms keeps the end ratio of the pass before.
        (12, _) => this with { Terms = 13 },
        (_, >= 3.5) when mayLengthen => new(7, 4.5),
        _ => Five,
    };

    public double[] Trend(double[] adjusted)
    {
        var trend = new double[adjusted.Length];
        Smoothing.SmoothToEnds(adjusted, Known.GetOrAdd(this, filter => filter.Weights()), trend);

        // The negative weights can take the trend below zero beside a wild value, and the ratios need it positive.
        return Arrays.Of(trend.Length, t => trend[t] > 0 ? trend[t] : adjusted[t]);
    }

    /// <summary>The weights for a point with 0, 1, 2… values after it, as <see cref="Smoothing.SmoothToEnds"/> takes them.</summary>
    private double[][] Weights()
    {
        double[] symmetric = Symmetric(Terms / 2);
        double endRatio = EndRatio;

        // X-11 ends its 7-term filter with the 5-term one.
        return Terms == 7
            ? [.. Five.Weights().Select(weights => weights.Prepend(0).ToArray()), symmetric]
            : [.. Enumerable.Range(Terms / 2 + 1, Terms / 2).Select(kept => Musgrave(symmetric, kept, endRatio)), symmetric];
    }

    /// <summary>
    /// Henderson's weights. With <c>n = half + 2</c>, the weight at distance <c>j</c> from the centre is proportional to
    /// <c>((n − 1)² − j²)(n² − j²)((n + 1)² − j²)(3n² − 16 − 11j²)</c>.
    /// </summary>
    private static double[] Symmetric(int half)
    {
        double n = half + 2;
        double[] weights = Arrays.Of(2 * half + 1, position =>
        {
            double square = (position - half) * (position - half);
            return ((n - 1) * (n - 1) - square) * (n * n - square) * ((n + 1) * (n + 1) - square) * (3 * n * n - 16 - 11 * square);
        });
        double sum = weights.Sum();
        return Array.ConvertAll(weights, weight => weight / sum);
    }

    /// <summary>
    /// Musgrave's end weights minimize the expected revision when the missing values arrive, if the series is a line plus noise. With
    /// <c>m</c> terms kept, centred on <c>c</c>, weight <c>i</c> is <c>wᵢ + Σwⱼ / m + (i − c) D Σ(j − c)wⱼ / (1 + D m(m² − 1) / 12)</c>,
    /// where the sums are over the missing terms and <c>D = 4 / (π EndRatio²)</c>.
    /// </summary>
    private static double[] Musgrave(double[] symmetric, int kept, double endRatio)
    {
        double centre = (kept - 1) / 2.0;
        double lost = symmetric[kept..].Sum();
        double lostMoment = Arrays.Of(symmetric.Length - kept, i => (kept + i - centre) * symmetric[kept + i]).Sum();
        double slopeToNoise = 4 / (Math.PI * endRatio * endRatio);
        double tilt = lostMoment * slopeToNoise / (1 + slopeToNoise * kept * (kept * kept - 1) / 12);
        return Arrays.Of(kept, i => symmetric[i] + lost / kept + (i - centre) * tilt);
    }
}
