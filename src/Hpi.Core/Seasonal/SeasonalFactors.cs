using Hpi.Core.Machine;

namespace Hpi.Core.Seasonal;

/// <summary>Smooths seasonal-irregular ratios into seasonal factors.</summary>
internal static class SeasonalFactors
{
    /// <summary>With fewer years of ratios than this, X-11 does not let the pattern move.</summary>
    public const int YearsToMove = 5;

    // Each filter's weights for a year with 0, 1, 2… years after it. X-11 tabulates the end weights, and gives those of the 3×9
    // to three decimals.
    private static readonly Dictionary<SeasonalFilter, double[][]> Weights = new()
    {
        [SeasonalFilter.ThreeByThree] = Normalized([5, 11, 11], [3, 7, 10, 7], [1, 2, 3, 2, 1]),
        [SeasonalFilter.ThreeByFive] = Normalized([9, 17, 17, 17], [4, 11, 15, 15, 15], [4, 8, 13, 13, 13, 9], [1, 2, 3, 3, 3, 2, 1]),
        [SeasonalFilter.ThreeByNine] = Normalized(
            [51, 112, 173, 197, 221, 246],
            [28, 92, 144, 160, 176, 192, 208],
            [32, 79, 123, 133, 143, 154, 163, 173],
            [34, 75, 113, 117, 123, 128, 132, 137, 141],
            [34, 73, 111, 113, 114, 116, 117, 118, 120, 84],
            [1, 2, 3, 3, 3, 3, 3, 3, 3, 2, 1]),
    };

    /// <summary>The filter wanted, or the stable one where there are too few years for the pattern to move.</summary>
    public static SeasonalFilter Usable(SeasonalFilter wanted, int length, Seasons seasons) =>
        length < YearsToMove * seasons.PerYear ? SeasonalFilter.Stable : wanted;

    /// <summary>
    /// Smooths each calendar period's ratios across the years, then divides by a centred one-year average, so that any year's factors
    /// average about one.
    /// </summary>
    public static double[] Of(double[] ratios, Seasons seasons, SeasonalFilter filter)
    {
        filter = Usable(filter, ratios.Length, seasons);
        var weights = filter == SeasonalFilter.Stable ? null : Weights[filter];
        double[] factors = seasons.AcrossYears(ratios, (_, years, smoothed) =>
        {
            if (weights is null)
            {
                smoothed.Fill(Arrays.Mean(years));
            }
            else
            {
                Smoothing.SmoothToEnds(years, weights, smoothed);
            }
        });
        double[] level = factors.YearAverage(seasons.PerYear);
        return Arrays.Of(factors.Length, t => factors[t] / level[Math.Clamp(t - seasons.PerYear / 2, 0, level.Length - 1)]);
    }

    private static double[][] Normalized(params double[][] rows) =>
        Array.ConvertAll(rows, row => Array.ConvertAll(row, weight => weight / row.Sum()));
}
