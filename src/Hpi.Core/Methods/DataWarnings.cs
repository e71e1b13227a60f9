using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.Smooth;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>Signs in a finished index that its deeds are not what they were taken for, though every row could be read.</summary>
internal static class DataWarnings
{
    /// <summary>This is twice the median log residual of a usual market. Sales of two different homes miss by 0.3 or more.</summary>
    private const double MostScatter = 0.2;
    private const int PairsSampled = 4000;
    private const int FewestPairs = 50;

    // Flips lift an index of so few months. From the second figure on, the smooth method can measure that, and a second opinion says so.
    private const int Short = 48, ShortForAny = 30;

    /// <summary>Adds a notice to the index for each sign.</summary>
    public static MarketIndex Noted(MarketIndex index, PairSet pairs) =>
        index.Model is not { } model || index.Series.Trimmed() is not { IsEmpty: false } series ? index
            : model.Fit.Method.UsesFeatures ? index.Noting(Leap(series, "sale"), ThinEnd(series, "sale"))
            : index.Noting(
                ShortHistory(series, pairs, series.Name.Family is null or Family.Smooth ? ShortForAny : Short),
                model.Path is { } path ? Scatter(pairs, path) : Scatter(pairs, ResidualsOf(model)),
                Leap(series, "pair"), ThinEnd(series, "pair"));

    /// <summary>Adds only the doubts, which must stand in each release for as long as their cause does.</summary>
    /// <param name="index">A continued index, with its frozen periods.</param>
    public static MarketIndex Doubted(MarketIndex index, PairSet pairs) => index.Pairs == 0 ? index : index with
    {
        Notices = [.. index.Notices, .. Noted(index with { Notices = [] }, pairs).Notices.Where(one => one.Level() == NoticeLevel.Doubt)],
    };

    /// <summary>
    /// Renovation only adds to a price, while two different homes under one id miss either way. So the pairs that fall short of a smooth
    /// index show the scatter that flips do not explain.
    /// </summary>
    public static Notice? Scatter(PairSet pairs, SmoothPath path) =>
        Scatter(pairs, pair => path.Residual(pair) is < 0 and double under ? under : double.NaN);

    /// <summary>A few pairs with a sale years outside a short series, as a mistyped date gives, do not make its history long.</summary>
    private static Notice? ShortHistory(IndexSeries series, PairSet pairs, int months)
    {
        var (first, last) = (series.First.FirstMonth, series.Last.LastMonth);
        var near = last - first >= months ? pairs
            : pairs.Where(pair => first - pair.First <= Timeline.LeastStrayGap && pair.Second - last <= Timeline.LeastStrayGap);
        return ThinMarketNotices.ShortHistory((pairs.Count - near.Count <= Timeline.MostStraysIn(pairs) ? near : pairs).Extent(), months);
    }

    /// <summary>As <see cref="IndexModel.ErrorOf"/>, with each level's logarithm taken once for thousands of pairs.</summary>
    private static Func<Pair, double> ResidualsOf(IndexModel model)
    {
        var (first, frequency) = (model.First.FirstMonth, model.First.Frequency);
        var logs = Arrays.Of(model.Levels.Length * frequency.Months(), i => Math.Log(model.Levels[i / frequency.Months()] ?? double.NaN));
        double LogAt(Month month) => (uint)(month - first) < logs.Length ? logs[month - first] : double.NaN;
        return pair => pair.Growth - (LogAt(pair.Second) - LogAt(pair.First));
    }

    private static Notice? Scatter(PairSet pairs, Func<Pair, double> residual)
    {
        double[] misses = Array.FindAll(pairs.Spread(PairsSampled, pair => Math.Abs(residual(pair))), miss => !double.IsNaN(miss));
        return misses.Length >= FewestPairs && Quantile.Around(misses, (misses.Length - 1) / 2.0).Upper is > MostScatter and double median
            ? new Notice("scattered-pairs",
                $"half of the pairs miss the index by {100 * median:F0}% or more, where about 10% is usual.",
                "Check that no id or address stands for a building, an owner, a row, or lots in several towns.")
            : null;
    }

    private static Notice? Leap(IndexSeries series, string noun)
    {
        for (int at = 1; at < series.Points.Length; at++)
        {
            var (before, point) = (series.Points[at - 1], series.Points[at]);
            if (point.Index / before.Index is (> 2 or < 0.5) and double factor)
            {
                return new Notice("leap", $"the level is multiplied by {factor:0.##} from {before.Period} to {point.Period}.",
                    $"Check that the prices keep one unit and one currency, and that the period has enough {noun}s.");
            }
        }

        return null;
    }

    /// <summary>A download ends part of the way through a period, or a few mistyped dates carry the series past its deeds.</summary>
    private static Notice? ThinEnd(IndexSeries series, string noun)
    {
        var last = series.Points[^1];
        int? before = series.At(last.Period - series.Frequency.PerYear())?.Pairs;
        return before >= FewestPairs && 2 * last.Pairs < before
            ? new Notice("thin-end",
                $"{last.Period} has {last.Pairs:N0} {noun}{(last.Pairs == 1 ? "" : "s")}, against {before:N0} a year before.",
                "If the deeds end before it does, quote an earlier period.")
            : null;
    }
}
