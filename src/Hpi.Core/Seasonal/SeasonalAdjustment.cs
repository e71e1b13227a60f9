using System.Runtime.InteropServices;
using Hpi.Core.Machine;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Seasonal;

/// <summary>
/// Fills <see cref="IndexPoint.Adjusted"/> by X-11. Where X-11 does not apply, the result says which rule was used instead.
/// </summary>
internal static class SeasonalAdjustment
{
    private const int StretchesNamed = 3;

    public static AdjustedSeries Adjust(IndexSeries series, AdjustmentSettings settings)
    {
        var blank = series.Select(point => point with { Adjusted = null });
        return series switch
        {
            _ when series.Trimmed().IsEmpty => new(blank, ["Not adjusted: the series has no unadjusted level."]),
            _ when series.Count(point => point.Index is { } level && !(level > 0 && double.IsFinite(level))) > 0 =>
                new(blank, ["Not adjusted: multiplicative X-11 needs every level to be above zero."]),
            { Frequency: Frequency.Annual } => new(series.Select(point => point with { Adjusted = point.Index }),
                ["An annual series has no seasons, so index_sa repeats the index."]),
            { Frequency: Frequency.Semiannual } => new(blank, ["Not adjusted: X-11 is defined for monthly and quarterly series only."]),
            _ => AdjustStretches(blank, settings),
        };
    }

    private static AdjustedSeries AdjustStretches(IndexSeries series, AdjustmentSettings settings)
    {
        var stretches = Stretch.In(series).ToArray();
        var longEnough = Array.FindAll(stretches, stretch => stretch.IsLongEnough);
        var points = series.Points.AsSpan().ToArray();
        List<string> reasons = [.. StretchRules(longEnough, Array.FindAll(stretches, stretch => !stretch.IsLongEnough))];
        AdjustmentDiagnostics? diagnostics = null;
        foreach (var stretch in longEnough)
        {
            (double[] adjusted, diagnostics) = Adjust(stretch, settings, reasons);
            for (int t = 0, at = stretch.First - series.First; t < adjusted.Length; t++, at++)
            {
                points[at] = points[at] with { Adjusted = points[at].Index is null ? null : adjusted[t] };
            }
        }

        return new AdjustedSeries(
            series with { Points = ImmutableCollectionsMarshal.AsImmutableArray(points) }, [.. reasons.Distinct()], diagnostics);
    }

    private static IEnumerable<string> StretchRules(Stretch[] adjusted, Stretch[] tooShort)
    {
        if (tooShort.Length > 0)
        {
            string more = tooShort.Length > StretchesNamed ? $" and {tooShort.Length - StretchesNamed} more stretches" : "";
            string unit = tooShort[0].First.Frequency == Frequency.Monthly ? "month" : "quarter";
            yield return $"Not adjusted in {string.Join(", ", tooShort.Take(StretchesNamed))}{more}: " +
                $"X-11 needs each calendar {unit} in {Stretch.LeastYears} years, with no gap of over half a year.";
        }

        if (adjusted.Length > 1)
        {
            yield return $"Gaps of over half a year divide the series into {adjusted.Length} stretches, each adjusted by itself.";
        }

        if (adjusted.Any(stretch => stretch.HasBlanks))
        {
            yield return "Blank periods were interpolated to estimate the seasonal factors, and stay blank.";
        }
    }

    private static (double[] Adjusted, AdjustmentDiagnostics? Diagnostics) Adjust(
        Stretch stretch, AdjustmentSettings settings, List<string> reasons)
    {
        if (Array.TrueForAll(stretch.Levels, level => level is null || level == stretch.Levels[0]))
        {
            reasons.Add($"The level is constant in {stretch}, so index_sa repeats the index.");
            return (Arrays.Of(stretch.Levels.Length, _ => stretch.Levels[0]!.Value), null);
        }

        var seasons = stretch.Seasons;
        double[] values = stretch.Bridged(settings.SeasonalFilter);
        var fit = ArimaModel.Choose(settings.Arima, values, seasons.PerYear);
        var tables = X11.Decompose(values, fit?.Forecasts ?? [], seasons, settings.SeasonalFilter);
        if (!Array.TrueForAll(tables.Adjusted, level => level > 0 && double.IsFinite(level)))
        {
            reasons.Add($"Not adjusted in {stretch}: the levels are too far apart for X-11's arithmetic.");
            return ([], null);
        }

        if (fit is null && settings.Arima != ArimaChoice.None)
        {
            string cause = settings.Arima == ArimaChoice.Auto
                ? "No standard ARIMA model passes Ljung-Box"
                : "The airline model cannot be fitted";
            reasons.Add($"{cause}, so the series was adjusted without forecasts.");
        }

        if (tables.Filter == SeasonalFilter.Stable && settings.SeasonalFilter != SeasonalFilter.Stable)
        {
            reasons.Add($"With under {SeasonalFactors.YearsToMove} years in {stretch}, the seasonal factors are the same in every year.");
        }

        return (tables.Adjusted, new AdjustmentDiagnostics(
            stretch.First, stretch.Last, tables.Filter, tables.HendersonTerms, Finite(tables.MovingSeasonalityRatio),
            Finite(QualityStatistics.M7(tables, seasons)), Finite(QualityStatistics.Q(tables, seasons)), fit?.Summary));
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
