using Hpi.Core.Machine;

namespace Hpi.Core.Seasonal;

/// <summary>X-11's treatment of outliers, which keeps one odd period from distorting the seasonal factors and the trend.</summary>
internal static class ExtremeValues
{
    private const double FullWeightSigmas = 1.5;
    private const double NoWeightSigmas = 2.5;
    private const int WindowYears = 5;
    private const int Neighbours = 4;

    // A deviation that is only rounding error is not extreme, however small the others are.
    private const double LeastSigma = 1e-12;

    /// <summary>
    /// The further an irregular lies from 1, the less it counts: <c>w = (2.5 − |I − 1| / σ) / (2.5 − 1.5)</c>, held between 0 and 1. The
    /// standard deviation σ is measured twice, the second time without the values that first got no weight.
    /// </summary>
    public static double[] Weights(double[] irregular, Seasons seasons) =>
        Reweight(irregular, Reweight(irregular, Arrays.Of(irregular.Length, _ => 1), seasons), seasons);

    /// <summary>
    /// Replaces each down-weighted ratio by a weighted mean of itself and the four nearest ratios of the same calendar period that have
    /// full weight.
    /// </summary>
    public static double[] Replace(double[] ratios, double[] weights, Seasons seasons)
    {
        double[][] byPeriod = seasons.Split(weights);
        return seasons.AcrossYears(ratios, (period, years, replaced) => ReplaceAmongYears(years, byPeriod[period], replaced));
    }

    /// <summary>Takes the extreme part out of a series, by shrinking each irregular <c>I</c> to <c>1 + w (I − 1)</c>.</summary>
    public static double[] Remove(double[] values, double[] irregular, double[] weights) =>
        Arrays.Of(values.Length, t => values[t] * (1 + weights[t] * (irregular[t] - 1)) / irregular[t]);

    private static double[] Reweight(double[] irregular, double[] earlier, Seasons seasons)
    {
        var weights = new double[irregular.Length];
        foreach (var (judged, window) in Windows(irregular.Length, seasons))
        {
            double sigma = Sigma(irregular.AsSpan(window), earlier.AsSpan(window));
            for (int t = judged.Start.Value; t < judged.End.Value; t++)
            {
                double weight = (NoWeightSigmas - Math.Abs(irregular[t] - 1) / sigma) / (NoWeightSigmas - FullWeightSigmas);
                weights[t] = earlier[t] == 0 ? 0 : Math.Clamp(weight, 0, 1);
            }
        }

        return weights;
    }

    private static void ReplaceAmongYears(ReadOnlySpan<double> ratios, double[] weights, Span<double> replaced)
    {
        int[] full = Arrays.Where(ratios.Length, year => weights[year] == 1);
        for (int year = 0, fullBefore = 0; year < ratios.Length; year++)
        {
            if (weights[year] == 1)
            {
                (replaced[year], fullBefore) = (ratios[year], fullBefore + 1);
            }
            else if (full.Length < Neighbours)
            {
                replaced[year] = Arrays.Mean(ratios);
            }
            else
            {
                double nearest = 0;
                foreach (int near in full.AsSpan(Math.Clamp(fullBefore - Neighbours / 2, 0, full.Length - Neighbours), Neighbours))
                {
                    nearest += ratios[near];
                }

                replaced[year] = (weights[year] * ratios[year] + nearest) / (weights[year] + Neighbours);
            }
        }
    }

    /// <summary>
    /// Each calendar year's standard deviation is measured over the five years centred on it. The two full years at each end, and any part
    /// year beyond them, use the five years at that end.
    /// </summary>
    private static List<Window> Windows(int length, Seasons seasons)
    {
        int years = seasons.FullYears(length);
        if (years < WindowYears)
        {
            return [new(0..length, 0..length)];
        }

        int Start(int year) => seasons.FirstYearStart + year * seasons.PerYear;
        List<Window> windows = [new(0..Start(2), 0..Start(WindowYears)), new(Start(years - 2)..length, Start(years - WindowYears)..length)];
        for (int year = 2; year < years - 2; year++)
        {
            windows.Add(new(Start(year)..Start(year + 1), Start(year - 2)..Start(year + 3)));
        }

        return windows;
    }

    private static double Sigma(ReadOnlySpan<double> irregular, ReadOnlySpan<double> weights)
    {
        double sum = 0;
        int count = 0;
        for (int t = 0; t < irregular.Length; t++)
        {
            if (weights[t] > 0)
            {
                sum += (irregular[t] - 1) * (irregular[t] - 1);
                count++;
            }
        }

        return Math.Max(Math.Sqrt(sum / Math.Max(count, 1)), LeastSigma);
    }

    private sealed record Window(Range Judged, Range Around);
}
