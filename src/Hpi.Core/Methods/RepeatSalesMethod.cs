using System.Collections.Immutable;
using Hpi.Core.Machine;
using Hpi.Core.RepeatSales;
using Hpi.Core.RepeatSales.Sums;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>
/// A method whose levels come from the pairs alone, through the <see cref="Estimator"/>. This class decides which periods are published,
/// which are chained and which is the base.
/// </summary>
internal sealed class RepeatSalesMethod(string name) : IndexMethod(name)
{
    private const int PairsToChain = 10_000;

    /// <summary>How the variance is fitted for interval weights alone. Robust weights always take the line through the medians.</summary>
    public required Func<Residuals, IndexSettings, VarianceFit> IntervalVariance { get; init; }

    public static VarianceFit LineThroughMedians(Residuals residuals, IndexSettings settings) => VarianceFit.Robust(
        residuals, settings.MinGroupPairs, settings.FirstVarianceYear, allowForFlips: settings.Weights == Weighting.FlipAware);

    public override MarketIndex Estimate(IndexInput input, IndexSettings settings)
    {
        bool auto = settings.Frequency == FrequencyChoice.Auto;
        var asked = auto ? Frequency.Annual : (Frequency)settings.Frequency;
        var timeline = auto ? Timeline.Finest(input.Pairs, settings.Minimum()) : Timeline.Of(input.Pairs, asked, settings.Minimum());
        Notice? strays = null;
        if (timeline is not null && CanChain && settings.Edition != Edition.First)
        {
            (timeline, strays) = timeline.WithoutStrays();
        }

        if (timeline?.Start is not { } start)
        {
            return MarketIndex.None(input, ThinMarketNotices.NoSeries(input.Pairs, asked, settings));
        }

        var grid = timeline.Grid;
        if (settings.ChainFrom?.In(timeline.Frequency) < grid.First)
        {
            return MarketIndex.None(input, new Notice("early-chaining",
                $"chaining cannot start from {settings.ChainFrom}, before the first sale in {grid.First}.", "Name a later month."));
        }

        int chainFrom = ChainFrom(timeline, settings);
        var estimator = new Estimator(timeline.Pairs, grid, Identification.Fresh(grid, chainFrom), Formula, input.Cancellation);
        var solution = Fit(estimator, settings);
        int end = timeline.End;
        bool IsPublished(int t) => t >= start && t <= end && timeline.HasEnough(t) && !double.IsNaN(solution.Levels[t]);
        if (Arrays.Where(grid.Count, IsPublished) is not [int first, ..] published)
        {
            return MarketIndex.None(input, new Notice(ThinMarketNotices.TooFewPairs,
                "no period with enough pairs is tied by them to the rest.", "Try a coarser frequency, or chain from a later month."));
        }

        var standard = Month.StandardBase.In(timeline.Frequency);
        var basePeriod = settings.Base ?? (IsPublished(standard - grid.First) ? standard : grid.First + first);
        int[] basePeriods = grid.PeriodsIn(basePeriod);
        if (!Array.TrueForAll(basePeriods, IsPublished))
        {
            return MarketIndex.None(input, ThinMarketNotices.NoBase(basePeriod, grid.First + first, grid.First + published[^1]));
        }

        var logs = settings.Goetzmann
            ? Goetzmann.Corrected(solution.Levels, solution.Weights.Variance, timeline.Frequency)
            : solution.Levels;
        double baseLevel = Array.ConvertAll(basePeriods, t => Math.Exp(logs[t])).Average();
        var fit = new IndexFit(this, grid.Window, basePeriod, grid.First + chainFrom, grid.First + start, solution.Weights);
        var levels = Array.ConvertAll(logs, level => Finite(Math.Exp(level) / baseLevel * 100));
        var model = new IndexModel(fit, grid.First, ImmutableArray.Create(levels));
        var index = Publish(input.Name, timeline, model, solution, start);
        return index.Noting(
            strays,
            chainFrom < end ? Chained(fit.ChainFrom, settings) : null,
            auto ? null : ThinMarketNotices.ThinPeriods(timeline, settings),
            auto ? null : ThinMarketNotices.NoisyPeriods(timeline, settings),
            ThinMarketNotices.Imprecise(index.Series));
    }

    public override MarketIndex Continue(IndexInput input, IndexSettings settings, IndexModel previous, Month frozenThrough)
    {
        var fit = previous.Fit;
        var span = (previous.First, previous.First + (previous.Levels.Length - 1));
        if (Timeline.Of(input.Pairs, previous.First.Frequency, settings.Minimum(), span) is not { } timeline)
        {
            return MarketIndex.None(input, ThinMarketNotices.NoPairsLeft) with { Model = previous, Pairs = 0 };
        }

        var grid = timeline.Grid;
        var periods = Enumerable.Range(0, grid.Count).Select(t => grid.First + t).ToList();
        double[] before = [.. periods.Select(period => Math.Log(previous.LevelAt(period) ?? double.NaN))];
        int open = periods.Count(period => period.LastMonth <= frozenThrough), chainFrom = fit.ChainFrom - grid.First;

        // The base stays at 100 even while it is open, and the first level anchors the rest until one is frozen.
        var pinned = Enumerable.Range(0, open).Concat(grid.PeriodsIn(fit.Base)).ToHashSet();
        if (!pinned.Any(t => t >= 0 && t <= chainFrom && !double.IsNaN(before[t])))
        {
            pinned.Add(Array.FindIndex(before, level => !double.IsNaN(level)));
        }

        double[] given = [.. before.Select((level, t) => pinned.Contains(t) ? level : double.NaN)];
        var identification = Identification.From(grid, chainFrom, given, [.. before.Select((level, t) => t < open && double.IsNaN(level))]);
        var solution = new Estimator(timeline.Pairs, grid, identification, Formula, input.Cancellation).Solve(fit.Weights, before);

        // A move within the solver's own tolerance is no restatement, and must not flip a printed digit.
        var levels = periods.Select((period, t) => Math.Abs(solution.Levels[t] - before[t]) < 1e-9
            ? previous.LevelAt(period)
            : Finite(Math.Exp(solution.Levels[t])));
        var model = new IndexModel(fit, grid.First, [.. levels]);
        bool wasChained = settings.ChainFrom is not null || fit.ChainFrom == Month.StandardBase.In(timeline.Frequency);
        var index = Publish(input.Name, timeline, model, solution, Math.Max(open, fit.Start - grid.First));
        return index.Noting(
            wasChained ? Chained(fit.ChainFrom, settings) : null,
            settings.Frequency == FrequencyChoice.Auto ? null : ThinMarketNotices.NoisyPeriods(timeline, settings),
            ThinMarketNotices.Imprecise(index.Series));
    }

    private Solution Fit(Estimator estimator, IndexSettings settings) => settings.WeightsOrDefault() switch
    {
        Weighting.None => estimator.Fit(fitVariance: null, robustDeviations: null),
        Weighting.Interval => estimator.Fit(residuals => IntervalVariance(residuals, settings), robustDeviations: null),
        _ => estimator.Fit(residuals => LineThroughMedians(residuals, settings), settings.RobustCutoff),
    };

    /// <summary>
    /// A chained period takes the earlier levels as exact, so any error in them is handed on for good. S&amp;P chains from 2000-01, and so
    /// do we where the history before it is ample: 10,000 pairs end by then, and every period from 1990-01 has enough.
    /// </summary>
    private int ChainFrom(Timeline timeline, IndexSettings settings)
    {
        var grid = timeline.Grid;
        int from = (Month.StandardBase - 120).In(timeline.Frequency) - grid.First;
        int to = Month.StandardBase.In(timeline.Frequency) - grid.First;
        bool IsAmple() => to < grid.Count
            && Array.TrueForAll(timeline.Touching[from..(to + 1)], pairs => pairs >= Math.Max(settings.MinPairs, 1))
            && grid.EndingBy(to) >= PairsToChain;

        bool standard = CanChain && from >= 0 && (settings.Edition == Edition.First || IsAmple());
        var month = settings.ChainFrom ?? (standard ? Month.StandardBase : null);
        return Math.Min(month?.In(timeline.Frequency) - grid.First ?? int.MaxValue, grid.Count - 1);
    }

    private static Notice Chained(Period from, IndexSettings settings) => new("chained",
        $"the periods after {from} are chained, each from the earlier ones alone, " +
        $"{(settings.ChainFrom is null ? "as S&P's are" : "as asked")}.",
        $"To solve all periods together, name a month after the last with {Setting.ChainFrom}.");

    /// <summary>Makes the series from one period on, with its standard errors.</summary>
    private MarketIndex Publish(SeriesName name, Timeline timeline, IndexModel model, Solution solution, int from)
    {
        var grid = timeline.Grid;
        var errors = new StandardErrors(timeline.Pairs, grid, model.Fit.ChainFrom - grid.First, Formula, solution);
        int[] basePeriods = Array.FindAll(grid.PeriodsIn(model.Fit.Base), t => t >= 0 && t < grid.Count);
        IndexPoint PointAt(int t) => timeline.HasEnough(t) && model.Levels[t] is { } level
            ? new IndexPoint(grid.First + t, level, PointSource.Deeds)
            {
                StandardError = level * errors.Relative([t], basePeriods),
                Pairs = timeline.Ending[t],
            }
            : new IndexPoint(grid.First + t, null, PointSource.Thin) { Pairs = timeline.Ending[t] };

        var points = Work.Map(Math.Max(0, timeline.End - from + 1), i => PointAt(from + i), timeline.Pairs.IsLarge);
        int untied = Arrays.Where(points.Length, i => timeline.HasEnough(from + i) && model.Levels[from + i] is null).Length;
        double? ErrorOf(Period[] periods, Period[] others) => periods.Concat(others).All(period => model.LevelAt(period) is not null)
            ? errors.Relative(Array.ConvertAll(periods, one => one - grid.First), Array.ConvertAll(others, one => one - grid.First))
            : null;
        var shares = model.Fit.Weights.Cutoff is null ? null : errors.Shares;
        var series = new IndexSeries(name, ImmutableArray.Create(points));
        return new MarketIndex(series, model, timeline.Pairs.Count, shares, []) { ErrorOf = ErrorOf }
            .Noting([.. solution.Notices, ThinMarketNotices.Untied(untied, timeline.Frequency)]);
    }

    private static double? Finite(double value) => double.IsFinite(value) ? value : null;
}
