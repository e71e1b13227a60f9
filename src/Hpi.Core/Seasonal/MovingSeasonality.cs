using Hpi.Core.Machine;

namespace Hpi.Core.Seasonal;

/// <summary>
/// The moving seasonality ratio (table D9A) compares noise with real change in the seasonal pattern: it is the irregular's mean change from
/// year to year, over the seasonal's. The higher it is, the longer the seasonal filter should be.
/// </summary>
internal static class MovingSeasonality
{
    private static readonly double[] SevenYears = Arrays.Of(7, _ => 1.0 / 7);

    /// <summary>
    /// Chooses a filter from the full calendar years. While the ratio lies between two filters' ranges, the last year is dropped and the
    /// ratio is taken again.
    /// </summary>
    public static SeasonalFilter Choose(double[] ratios, Seasons seasons)
    {
        for (int end = seasons.LastYearEnd(ratios.Length); end >= SeasonalFactors.YearsToMove * seasons.PerYear; end -= seasons.PerYear)
        {
            switch (Ratio(ratios[..end], seasons))
            {
                case <= 2.5:
                    return SeasonalFilter.ThreeByThree;
                case >= 3.5 and <= 5.5:
                    return SeasonalFilter.ThreeByFive;
                case >= 6.5:
                    return SeasonalFilter.ThreeByNine;
            }
        }

        return SeasonalFilter.ThreeByFive;
    }

    /// <summary>
    /// Estimates each calendar period's seasonal by a seven-year average, padded at each end with the mean of three years.
    /// </summary>
    public static double Ratio(double[] ratios, Seasons seasons)
    {
        double irregularChange = 0, seasonalChange = 0;
        foreach (double[] years in seasons.Split(ratios))
        {
            double before = Arrays.Mean(years.AsSpan(..3)), after = Arrays.Mean(years.AsSpan(^3..));
            double[] padded = [before, before, before, .. years, after, after, after];
            double[] seasonal = padded.Smooth(SevenYears);
            int changes = years.Length - 1;
            var correction = PaddingCorrection(changes);
            irregularChange += years.Over(seasonal).MeanChange() * changes * correction.Irregular;
            seasonalChange += seasonal.MeanChange() * changes * correction.Seasonal;
        }

        return irregularChange / seasonalChange;
    }

    /// <summary>Padding damps the changes near the ends. Lothian's factors correct that bias for white noise.</summary>
    private static (double Irregular, double Seasonal) PaddingCorrection(int changes) => changes switch
    {
        <= 2 => (1, 1),
        3 => (1.02584, 3),
        4 => (1.01779, 1.55291),
        5 => (1.01383, 1.30095),
        _ => (changes / (6 * Math.Sqrt(149.0 / 150) + changes - 6), changes / (6 * Math.Sqrt(2.0 / 3) + changes - 6)),
    };
}
