using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>What to tell a user whose pairs are too few for the index that was asked for.</summary>
internal static class ThinMarketNotices
{
    /// <summary>The code of every notice that says why the pairs give no series.</summary>
    public const string TooFewPairs = "too-few-pairs";

    private const double LargestQuietError = 0.10;
    private const int PairsWorthSmoothing = 50;

    public static Notice NoPairs => new(TooFewPairs, "no property has two usable sales, so there are no pairs.",
        "Check what screening excluded, and that the parcel id is the same for each sale of a house. Add more years of deeds.");

    public static Notice NoPairsLeft =>
        new(TooFewPairs, "no pairs are left, so the open periods are blank.", "Check whether a file was withdrawn.");

    public static Notice NoSeries(PairSet pairs, Frequency frequency, IndexSettings settings) => pairs.Count == 0 ? NoPairs : new(
        TooFewPairs, $"{pairs.Count:N0} pairs are too few: no full year has {settings.MinPairs} or more in each {frequency.Unit()}.",
        settings.Method.CanChain && pairs.Count >= PairsWorthSmoothing
            ? Remedy(pairs, frequency, settings) + $" Or use {Setting.Method.To("smooth")}, whose trend carries thin periods."
            : Remedy(pairs, frequency, settings));

    public static Notice NoBase(Period basePeriod, Period first, Period last) => new(
        "blank-base", $"the base {basePeriod} has no published value; the series runs from {first} to {last}.",
        "Choose a base that has one.");

    public static Notice? Untied(int periods, Frequency frequency) => periods == 0 ? null : new("untied-periods",
        $"{periods} {frequency.Unit()}{(periods == 1 ? " is" : "s are")} blank because no pair ties {(periods == 1 ? "it" : "them")} " +
        $"to the rest.", "A coarser frequency or more deeds may.");

    /// <summary>Warns where over a third of the periods are thin.</summary>
    public static Notice? ThinPeriods(Timeline timeline, IndexSettings settings) => 3 * timeline.ThinPeriods <= timeline.Grid.Count ? null
        : new Notice("thin-periods", $"{timeline.ThinPeriods} of {timeline.Grid.Count} {timeline.Frequency.Unit()}s have under " +
            $"{settings.MinPairs} pairs and are not published.", Remedy(timeline.Pairs, timeline.Frequency, settings));

    /// <summary>Warns where the typical period of the series only just has enough pairs.</summary>
    public static Notice? NoisyPeriods(Timeline timeline, IndexSettings settings)
    {
        if (timeline.End < 0)
        {
            return null;
        }

        var (unit, frequency) = (timeline.Frequency.Unit(), timeline.Frequency);
        int[] published = timeline.Ending[(timeline.Start ?? 0)..(timeline.End + 1)];
        int typical = (int)Quantile.Median(Array.ConvertAll(published, pairs => (double)pairs));
        return typical >= 2 * settings.MinPairs || frequency == Frequency.Annual ? null : new Notice("noisy-periods",
            $"a typical {unit} has only {typical} resales in its window, so much of each move is noise.",
            $"A coarser frequency is steadier: {Setting.Frequency.To(Enum.GetValues<Frequency>().Last(one => one < frequency).Name())}.");
    }

    /// <summary>Warns where the deeds span at most so many months, so that nearly every pair is a quick resale.</summary>
    public static Notice? ShortHistory(Extent pairs, int months) => pairs.Last - pairs.First >= months ? null : new("short-history",
        $"the pairs span only {pairs.Last - pairs.First + 1} months. Homes resold that soon were often renovated, and with none held " +
        $"for long, their gains cannot be told from the market's, so the index may overstate growth.", "Add more years of deeds.");

    /// <summary>Warns where the latest level, which is the one that gets quoted, is too uncertain to quote.</summary>
    public static Notice? Imprecise(IndexSeries series) =>
        series.Trimmed().Points is [.., var last] && last.StandardError / last.Index is > LargestQuietError and double error
            ? new Notice("imprecise-level",
                $"the level of {last.Period} has a standard error of {100 * error:F0}%.",
                $"Use a wider area, or {Setting.Method.To("smooth")}.")
            : null;

    private static Message Remedy(PairSet pairs, Frequency frequency, IndexSettings settings)
    {
        if (frequency == Frequency.Annual)
        {
            return $"Add more deeds, use a wider area, or lower {Setting.MinPairs}.";
        }

        if (Timeline.Finest(pairs, settings.Minimum(), frequency - 1) is { } coarser)
        {
            return $"Try a coarser frequency: {Setting.Frequency.To(coarser.Frequency.Name())}.";
        }

        return $"Add more years of deeds, or try a coarser frequency with a lower minimum, " +
            $"such as {Setting.Frequency.To("annual")} {Setting.MinPairs.To("1")}.";
    }

    /// <summary>The word for one period.</summary>
    public static string Unit(this Frequency frequency) => frequency switch
    {
        Frequency.Monthly => "month",
        Frequency.Quarterly => "quarter",
        Frequency.Semiannual => "half year",
        _ => "year",
    };
}
