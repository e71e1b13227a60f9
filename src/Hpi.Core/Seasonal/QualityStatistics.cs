using Hpi.Core.Machine;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Hpi.Core.Seasonal;

/// <summary>
/// Lothian and Morry's (1978) measures of an adjustment, M1 to M11, and their weighted mean Q. Each runs from 0 to 3 and is
/// acceptable under 1. One that a series does not define, as when it has no irregular at all, is NaN.
/// </summary>
internal static class QualityStatistics
{
    private const double Worst = 3;
    private const int YearsToJudgeMovement = 6;

    /// <summary>
    /// M7 asks whether the seasonality is identifiable: its stable part must stand out from both the noise and its moving part. With the F
    /// statistics for stable and moving seasonality, it is <c>√((7 + 3 Fm) / (2 Fs))</c>.
    /// </summary>
    public static double M7(X11Tables tables, Seasons seasons) =>
        Math.Min(Math.Sqrt((7 + 3 * MovingF(tables.Ratios, seasons)) / (2 * StableF(tables.Ratios, seasons))), Worst);

    /// <summary>The weighted mean of the measures. M8 to M11 need six years of moving factors; without them, the weights change.</summary>
    public static double Q(X11Tables tables, Seasons seasons)
    {
        double[] irregular = tables.Adjusted.Over(tables.Trend);
        double[] withoutExtremes = Arrays.Of(irregular.Length, t => tables.Weights[t] == 0 ? 1 : irregular[t]);
        bool judgesMovement = tables.Filter != SeasonalFilter.Stable && irregular.Length >= YearsToJudgeMovement * seasons.PerYear;
        List<Measure> measures =
        [
            new(M1(tables, withoutExtremes, seasons), judgesMovement ? 10 : 14),
            new(M2(tables, withoutExtremes), judgesMovement ? 11 : 15),
            new(M3(tables), 10),
            new(M4(irregular), 8),
            new(M5(irregular, tables.Trend, seasons), 11),
            new(M7(tables, seasons), judgesMovement ? 18 : 32),
        ];

        // M6 asks whether the 3×5 filter suits the series, so it counts only where that filter was used.
        if (tables.Filter == SeasonalFilter.ThreeByFive)
        {
            measures.Add(new(Math.Abs(tables.MovingSeasonalityRatio - 4) / 2.5, 10));
        }

        if (judgesMovement)
        {
            double[] movement = M8ToM11(tables.Factors, seasons);
            measures.AddRange([new(movement[0], 7), new(movement[1], 7), new(movement[2], 4), new(movement[3], 4)]);
        }

        return measures.Sum(measure => Math.Clamp(measure.Value, 0, Worst) * measure.Weight) / measures.Sum(measure => measure.Weight);
    }

    /// <summary>
    /// M1 is ten times the irregular's share of the changes over a quarter: <c>10 I² / (I² + C² + S²)</c>, where each letter is a
    /// component's mean absolute change.
    /// </summary>
    private static double M1(X11Tables tables, double[] irregular, Seasons seasons)
    {
        double Squared(double[] component) => Math.Pow(component.MeanChange(seasons.PerYear / 4), 2);
        return 10 * Squared(irregular) / (Squared(irregular) + Squared(tables.Trend) + Squared(tables.Factors));
    }

    /// <summary>
    /// M2 is ten times the irregular's share of the variance of the log series, once a steady rate of growth is taken out.
    /// </summary>
    private static double M2(X11Tables tables, double[] irregular)
    {
        int length = irregular.Length;
        var (_, growth) = Fit.Line(Arrays.Of(length, t => t), Arrays.Of(length, t => Math.Log(tables.Trend[t])));
        double[] stationary = Arrays.Of(length, t => Math.Log(tables.Trend[t] * tables.Factors[t] * irregular[t]) - growth * t);
        return 10 * Array.ConvertAll(irregular, value => Math.Pow(Math.Log(value), 2)).Average() / stationary.PopulationVariance();
    }

    /// <summary>M3 asks whether the irregular's changes swamp the trend's: <c>(I/C − 1) / 2</c>.</summary>
    private static double M3(X11Tables tables) => (tables.IcRatio - 1) / 2;

    /// <summary>
    /// M4 tests the irregular for autocorrelation by counting its runs up and down. For white noise the count has mean <c>(2n − 1) / 3</c>
    /// and variance <c>(16n − 29) / 90</c>. M4 is the count's z-score over 2.577, the two-sided 1% limit.
    /// </summary>
    private static double M4(double[] irregular)
    {
        int n = irregular.Length;
        int runs = 1 + Arrays.Where(n - 2, t => (irregular[t + 1] - irregular[t]) * (irregular[t + 2] - irregular[t + 1]) < 0).Length;
        return Math.Abs(runs - (2.0 * n - 1) / 3) / Math.Sqrt((16.0 * n - 29) / 90) / 2.577;
    }

    /// <summary>
    /// M5 rests on the months for cyclical dominance (MCD), the span from which the trend's mean change always exceeds the irregular's. It
    /// is <c>(MCD − 0.5) / 5</c>, with the MCD interpolated between whole spans.
    /// </summary>
    private static double M5(double[] irregular, double[] trend, Seasons seasons)
    {
        double[] ratios = Arrays.Of(seasons.PerYear, i => irregular.MeanChange(i + 1) / trend.MeanChange(i + 1));
        int last = Math.Max(Array.FindLastIndex(ratios, ratio => ratio >= 1), 0);
        if (last == ratios.Length - 1)
        {
            return Worst;
        }

        double span = last + 1 + (ratios[last] - 1) / (ratios[last] - ratios[last + 1]);
        span = ratios[last] < 1 ? Math.Clamp(span, 0.5, 1) : span;
        return (span * 12 / seasons.PerYear - 0.5) / 5;
    }

    /// <summary>
    /// These ask whether the seasonal factors move too much for their size. M8 is their mean absolute change from year to year, and M9
    /// their mean net drift. M10 and M11 are the same, over the four years that end two years before the series does.
    /// </summary>
    private static double[] M8ToM11(double[] factors, Seasons seasons)
    {
        double spread = Math.Sqrt(Array.ConvertAll(factors, factor => (factor - 1) * (factor - 1)).Average());
        double[] Movement(double[] span)
        {
            double[][] columns = seasons.Split(span);
            double scale = 10 / spread / (span.Length - seasons.PerYear);
            return
            [
                scale * columns.Sum(years => Arrays.Of(years.Length - 1, year => Math.Abs(years[year + 1] - years[year])).Sum()),
                scale * columns.Sum(years => Math.Abs(years[^1] - years[0])),
            ];
        }

        return [.. Movement(factors), .. Movement(factors[^(6 * seasons.PerYear)..^(2 * seasons.PerYear)])];
    }

    /// <summary>The F statistic for stable seasonality: a one-way analysis of variance of the ratios, between calendar periods.</summary>
    private static double StableF(double[] ratios, Seasons seasons)
    {
        double between = SquaresBetween(seasons.Split(ratios), ratios.Average());
        double residual = ratios.PopulationVariance() * ratios.Length - between;
        return between / (seasons.PerYear - 1) / (residual / (ratios.Length - seasons.PerYear));
    }

    /// <summary>
    /// The F statistic for moving seasonality: the effect of the year in a two-way analysis of variance of <c>|ratio − 1|</c>, by full
    /// calendar year and calendar period.
    /// </summary>
    private static double MovingF(double[] ratios, Seasons seasons)
    {
        double[] swings =
            Array.ConvertAll(ratios[seasons.FirstYearStart..seasons.LastYearEnd(ratios.Length)], ratio => Math.Abs(ratio - 1));
        double mean = swings.Average();
        double betweenYears = SquaresBetween(swings.Chunk(seasons.PerYear), mean);
        double residual = swings.PopulationVariance() * swings.Length - betweenYears - SquaresBetween(seasons.Split(swings), mean);
        return betweenYears * (seasons.PerYear - 1) / residual;
    }

    private static double SquaresBetween(IEnumerable<double[]> groups, double mean) =>
        groups.Sum(group => group.Length * Math.Pow(group.Average() - mean, 2));

    private sealed record Measure(double Value, double Weight);
}
