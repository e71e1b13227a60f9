using Hpi.Core.Deeds;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.SingleSales;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>
/// A method that needs no home to have sold twice, since it compares each price with what the file says of the home. This class decides
/// which periods are published and which is the base. Where another method counts pairs, it counts sales.
/// </summary>
internal abstract class SingleSalesMethod(string name) : IndexMethod(name)
{
    public const string TooFewSales = "too-few-sales";

    public override bool UsesFeatures => true;

    public override IEnumerable<Weighting> Weightings => [Weighting.Robust, Weighting.None];

    private static Notice TooFewLeft =>
        new(TooFewSales, "too few sales are left to carry it on, so the open periods are blank.", "Check whether a file was withdrawn.");

    /// <summary>Whether enough of some sales have what this method rests on, for it to be suggested or compared unasked.</summary>
    public bool Suits(KeptSales sales) => sales.Homes is { } homes && Obstacle(homes) is null && homes.Features.Columns.Any(column =>
        RestsOn(column.Feature) && 3 * Machine.Arrays.Where(sales.Count, row => column.NumberAt(row) > 0).Length > sales.Count);

    /// <summary>Whether any of some deeds has what this method rests on.</summary>
    public bool MayUse(FeatureTable? features) => features?.Columns.Any(column => column.HasNumbers && RestsOn(column.Feature)) == true;

    public override MarketIndex Estimate(IndexInput input, IndexSettings settings)
    {
        var all = input.Sales?.Value ?? KeptSales.Empty;
        PeriodSales At(Frequency frequency) => Usable(all, all.First.In(frequency), all.Last.In(frequency), settings);
        if (Refusal(all) is { } refusal)
        {
            return None(input, refusal);
        }

        Frequency[] finer = [Frequency.Monthly, Frequency.Quarterly, Frequency.Semiannual];
        var sales = settings.Frequency != FrequencyChoice.Auto ? At((Frequency)settings.Frequency)
            : finer.Select(At).FirstOrDefault(one => one.IsAmple(settings.MinPairs) && one.HasNeighbors) ?? At(Frequency.Annual);
        if (sales.Periods.Length < 2)
        {
            return None(input, new Notice(TooFewSales,
                $"{sales.Counts.Values.Sum():N0} usable sales make no index: two periods need {Math.Max(1, settings.MinPairs)} each.",
                $"Add more deeds, change {Setting.Frequency}, or lower {Setting.MinPairs}."));
        }

        var estimate = new Estimated(sales, Solve(sales, settings, input.Cancellation));
        if (Array.FindAll(sales.Periods, estimate.Has) is not [var start, .., var last])
        {
            return None(input, new Notice(TooFewSales, "no two periods can be compared.")).Noting(estimate.Levels.Notices);
        }

        var standard = Month.StandardBase.In(start.Frequency);
        var basePeriod = settings.Base ?? (estimate.Has(standard) ? standard : start);
        if (estimate.MeanOver(basePeriod) is not { } baseLevel)
        {
            return None(input, ThinMarketNotices.NoBase(basePeriod, start, last));
        }

        var fit = new IndexFit(this, 1, basePeriod, last, start, new PairWeights(VarianceModel.Unit));
        var index = Publish(input.Name, estimate, fit, period => 100 / baseLevel * estimate.MeanOver(period), start);
        return index.Noting(Changed(all), Thin(index.Series), Noisy(sales, settings), Imprecise(index.Series));
    }

    /// <summary>
    /// The whole history is estimated again, and the open periods keep their ratios to the last frozen level. While the base is open, they
    /// keep their ratios to that.
    /// </summary>
    public override MarketIndex Continue(IndexInput input, IndexSettings settings, IndexModel previous, Month frozenThrough)
    {
        var (all, fit, frequency) = (input.Sales?.Value ?? KeptSales.Empty, previous.Fit, previous.First.Frequency);
        MarketIndex Blank(Notice? reason) => None(input, reason ?? TooFewLeft) with { Model = previous };

        // A period is estimated once it is over, since its later sales would otherwise restate those before it.
        var (open, end) = ((frozenThrough + 1).In(frequency), ((input.Through ?? all.Last) + 1).In(frequency) - 1);
        if (Refusal(all) is not null || Usable(all, fit.Start, end, settings) is not { Periods.Length: >= 2 } sales)
        {
            return Blank(all.Count == 0 ? null : Refusal(all));
        }

        var estimate = new Estimated(sales, Solve(sales, settings, input.Cancellation));
        double? ScaleAt(Period anchor) => anchor.As(frequency).Average(previous.LevelAt) / estimate.MeanOver(anchor);
        var anchors = sales.Periods.Where(period => period < open).Reverse().Concat(sales.Periods);
        anchors = fit.Base.LastMonth > frozenThrough ? anchors.Prepend(fit.Base) : anchors;
        if (anchors.Select(ScaleAt).FirstOrDefault(one => one is not null) is not { } scale)
        {
            return Blank(null);
        }

        // A move within the rounding of the sums is no restatement, and must not flip a printed digit.
        double? LevelAt(Period period) => scale * estimate.MeanOver(period) is var level
            && (period < open || Math.Abs(level / previous.LevelAt(period) - 1 ?? 1) < 1e-9) ? previous.LevelAt(period) : level;
        var from = open > fit.Start ? open : fit.Start;
        var index = Publish(input.Name, estimate, fit with { ChainFrom = sales.Periods[^1] }, LevelAt, from);
        return index.Noting(Changed(all), Noisy(sales, settings), Imprecise(index.Series));
    }

    public override void Validate(IndexSettings settings, Func<string, string> place)
    {
        string? idle = settings.Window > 1 ? "window" : settings.Goetzmann ? "goetzmann" : null;
        InputException.Unless(
            idle is null, "conflicting-settings", $"{place(idle ?? "")} has no effect on the {this} method.", "Leave it out.");
        InputException.Unless(Weightings.Contains(settings.WeightsOrDefault()), "conflicting-settings",
            $"{place("weights")} is {settings.WeightsOrDefault().Name()}, which weighs pairs, and the {this} method uses none.",
            "Use robust or none.");
    }

    /// <summary>Whether a feature measures enough of a home to carry the method.</summary>
    protected abstract bool RestsOn(Feature feature);

    /// <summary>Why the method cannot be applied to some sales, or null.</summary>
    protected abstract Notice? Obstacle(SoldHomes homes);

    /// <summary>Gives the test of a sale's row.</summary>
    protected virtual Func<int, bool> Takes(FeatureTable features) => _ => true;

    protected abstract LogLevels Solve(PeriodSales sales, IndexSettings settings, CancellationToken cancellation);

    private static MarketIndex None(IndexInput input, Notice reason) => MarketIndex.None(input, reason) with { Pairs = 0 };

    private static Notice? Changed(KeptSales sales) => sales.Homes?.Features.Find(Feature.ChangedSince) is { HasNumbers: true } changed
        && Machine.Arrays.Where(sales.Count, row => changed.NumberAt(row) > 0).Length is > 0 and int count
        ? new Notice("changed-since-sale",
            $"{count:N0} of {sales.Count:N0} sales are left out: the house in their row was built or renovated in a later year.")
        : null;

    private static Notice? Thin(IndexSeries series) =>
        series.Count(point => point.Index is null) is var blanks && 3 * blanks > series.Points.Length
            ? new Notice("thin-periods", $"{blanks} of {series.Points.Length} {series.Frequency.Unit()}s have too few sales, " +
                $"and are not published.", Steadier(series.Frequency))
            : null;

    private static Notice? Noisy(PeriodSales sales, IndexSettings settings) => sales.IsAmple(settings.MinPairs) ? null : new Notice(
        "noisy-periods", $"many {sales.Periods[0].Frequency.Unit()}s have under {PeriodSales.Ample} sales, so much of each move is noise.",
        Steadier(sales.Periods[0].Frequency));

    private static Message? Steadier(Frequency frequency) =>
        frequency == Frequency.Annual ? null : (Message)$"{Setting.Frequency.To("auto")} finds a steadier one.";

    private static Notice? Imprecise(IndexSeries series) =>
        ThinMarketNotices.Imprecise(series) is { } notice ? notice with { Remedy = "Use a wider area, or a coarser frequency." } : null;

    private static MarketIndex Publish(SeriesName name, Estimated estimate, IndexFit fit, Func<Period, double?> levelAt, Period from)
    {
        Period[] basePeriods = [.. fit.Base.As(from.Frequency)];
        IndexPoint PointAt(Period period) => levelAt(period) is { } level
            ? new IndexPoint(period, level, PointSource.Deeds) { StandardError = level * estimate.ErrorOf([period], basePeriods) }
            : new IndexPoint(period, null, PointSource.Thin);

        var points = from.Through(fit.ChainFrom).Select(period => PointAt(period) with { Pairs = estimate.Sales.Counts[period] });
        var model = new IndexModel(
            fit with { Regression = estimate.Levels.Fit }, fit.Start, [.. fit.Start.Through(fit.ChainFrom).Select(levelAt)]);
        var series = new IndexSeries(name, [.. points]);
        return new MarketIndex(series, model, estimate.Sales.Rows.Length, null, []) { ErrorOf = estimate.ErrorOf }
            .Noting(estimate.Levels.Notices);
    }

    private Notice? Refusal(KeptSales sales) =>
        sales.Count == 0 ? new Notice(TooFewSales, "screening kept no sale.", $"See how the deeds are read with {Verb.Inspect}.")
        : Obstacle(sales.Homes ?? new SoldHomes(new FeatureTable([]), [], new(() => null)));

    private PeriodSales Usable(KeptSales sales, Period first, Period last, IndexSettings settings)
    {
        var features = sales.Homes?.Features ?? new FeatureTable([]);
        var (changed, takes) = (features.Find(Feature.ChangedSince), Takes(features));
        return PeriodSales.Of(sales, first.Through(last), settings.MinPairs, row => !(changed?.NumberAt(row) > 0) && takes(row));
    }

    /// <summary>The levels, looked up by period.</summary>
    private sealed record Estimated(PeriodSales Sales, LogLevels Levels)
    {
        public bool Has(Period period) => Array.BinarySearch(Sales.Periods, period) is >= 0 and int t && !double.IsNaN(Levels.Logs[t]);

        /// <summary>Null where any part of the period has no level.</summary>
        public double? MeanOver(Period period) =>
            Places([.. period.As(Sales.Periods[0].Frequency)])?.Average(t => Math.Exp(Levels.Logs[t]));

        public double? ErrorOf(Period[] periods, Period[] others) =>
            (Places(periods), Places(others)) is ({ } some, { } more) ? Levels.ErrorOf(some, more) : null;

        private int[]? Places(Period[] periods) =>
            Array.TrueForAll(periods, Has) ? Array.ConvertAll(periods, period => Array.BinarySearch(Sales.Periods, period)) : null;
    }
}
