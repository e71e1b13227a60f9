using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.Smooth;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>
/// The method for short, thin and flip-heavy markets. It sets renovated homes aside, lets a trend carry thin months, and lets a part
/// lean on its parent. <see cref="SmoothEstimator"/> gives the months; this class averages them into periods and publishes those.
/// </summary>
internal sealed class SmoothMethod(string name) : IndexMethod(name)
{
    // The prior would give a market with no parent a smooth line on even fewer pairs, but it would say nothing of the market.
    private const int FewestPairs = 10;

    public override bool LeansOnParent => true;

    public override IEnumerable<Weighting> Weightings => [Weighting.Robust];

    public override MarketIndex Estimate(IndexInput input, IndexSettings settings)
    {
        var rules = settings.SmoothOrDefault();
        if (SmoothFit.Of(input.Pairs, ParentOf(input, rules), input.Through, rules, input.Cancellation) is not { } fit)
        {
            return MarketIndex.None(input, ThinMarketNotices.NoPairs);
        }

        if (!fit.Path.IsPart && input.Pairs.Count < FewestPairs)
        {
            return MarketIndex.None(input, new Notice(ThinMarketNotices.TooFewPairs,
                $"{input.Pairs.Count} pairs are too few: a smooth index needs {FewestPairs}.", "Add more deeds, or use a wider area."));
        }

        // An error in the base would show in every other point, so a series starts where it is within half of the limit.
        var frequency = settings.Frequency == FrequencyChoice.Auto ? Frequency.Monthly : (Frequency)settings.Frequency;
        var periods = new SmoothPeriods(fit, frequency, fit.Span.Start);
        if (periods.FirmPeriods(rules.MaxError / 2) is not [var start, _, ..] firm)
        {
            return MarketIndex.None(input, new Notice(ThinMarketNotices.TooFewPairs,
                $"{input.Pairs.Count:N0} pairs are too few: no two {frequency.Unit()}s are known to within {50 * rules.MaxError:0.#}%.",
                $"Add more deeds, use a wider area, or raise {Setting.MaxError}."));
        }

        var standard = Month.StandardBase.In(frequency);
        var basePeriod = settings.Base ?? (firm.Contains(standard) ? standard : start);
        if (basePeriod.As(frequency).Any(period => period < start || period > periods.Last))
        {
            return MarketIndex.None(input, ThinMarketNotices.NoBase(basePeriod, start, periods.Last));
        }

        var weights = new PairWeights(new VarianceModel(
            fit.Path.Mixture.SquaredScale(0, rules), fit.Path.Mixture.SquaredScale(0, rules) / rules.Ageing));
        var parameters = new IndexFit(this, 1, basePeriod, periods.Last, start, weights)
        {
            Renovated = fit.Path.Mixture.Renovated,
            StartMonth = fit.Span.Start,
        };
        var index = Publish(input.Name, fit, periods, parameters, 100 / periods.MeanOver(basePeriod), start, rules);
        return (index with { Series = index.Series.Trimmed() }).Noting(fit.Span.Strays, MostlyAssumed(fit), Blanks(index.Series, rules));
    }

    public override MarketIndex Continue(IndexInput input, IndexSettings settings, IndexModel previous, Month frozenThrough)
    {
        var (asked, parameters, frequency) = (settings.SmoothOrDefault(), previous.Fit, previous.First.Frequency);
        var earlier = previous.Path ?? throw new InvalidOperationException($"The stored model of {input.Name} has no months.");
        var rules = asked.FitsLike(earlier.Rules) ? asked : earlier.Rules with { MaxError = asked.MaxError };
        var open = (frozenThrough + 1).In(frequency);
        bool anyFrozen = open > parameters.Start;

        // Once a level is frozen, the base is held with it. Until then the whole path is free, and is put on the base afterwards.
        bool IsHeld(Month month) => anyFrozen && (month < open.FirstMonth || parameters.Base.As(frequency).Contains(month.In(frequency)));
        if (SmoothFit.Continuing(earlier, IsHeld, input.Pairs, ParentOf(input, rules), input.Through, rules, input.Cancellation)
            is not { } fit)
        {
            return MarketIndex.None(input, ThinMarketNotices.NoPairsLeft) with { Model = previous, Pairs = 0 };
        }

        var periods = new SmoothPeriods(fit, frequency, parameters.StartMonth ?? earlier.First);
        double scale = anyFrozen
            ? 1
            : (parameters.Base.As(frequency).Average(previous.LevelAt) ?? 100) / periods.MeanOver(parameters.Base);
        return Publish(input.Name, fit, periods, parameters, scale, anyFrozen ? open : parameters.Start, rules)
            .Noting(MostlyAssumed(fit))
            .Noting(rules == asked ? null : new Notice("constants-kept", "it keeps the constants that its frozen months were solved under.",
                $"The changed ones apply from the next full estimation, with {Setting.Reestimate}."));
    }

    /// <summary>
    /// A home that was bought as a bargain would fall in the low tier by its first price, and then seem to soar. So pairs are cut on
    /// the mean of their two prices, each deflated by the market's index.
    /// </summary>
    public override IReadOnlyList<Breakpoints> BreakpointsOf(Tiers tiers, NestedMarket market, IndexInput whole, IndexSettings settings)
    {
        if (market.Fit(settings.SmoothOrDefault(), whole.Cancellation) is not { Path: var path } fit)
        {
            return [];
        }

        var levels = Array.ConvertAll(path.Logs, Math.Exp);
        double[] means = Array.ConvertAll(fit.Span.Pairs.ToArray(),
            pair => (pair.FirstPrice / levels[pair.First - path.First] + pair.SecondPrice / levels[pair.Second - path.First]) / 2);
        double[] cuts = [.. tiers.Fractions.Select(fraction => Quantile.Of(means, fraction))];
        return [.. levels.Select((level, t) =>
            new Breakpoints(path.First + t, [.. cuts.Select(cut => cut * level)]) { OfBothSales = true })];
    }

    public override void Validate(IndexSettings settings, Func<string, string> place)
    {
        string? idle = settings.Weights is not (null or Weighting.Robust) ? "weights" : settings.Window > 1 ? "window"
            : settings.Goetzmann ? "goetzmann" : null;
        InputException.Unless(
            idle is null, "conflicting-settings", $"{place(idle ?? "")} has no effect on the smooth method.", "Leave it out.");
    }

    private static SmoothFit? ParentOf(IndexInput input, SmoothRules rules) => input.Parent?.Fit(rules, input.Cancellation);

    private static MarketIndex Publish(
        SeriesName name, SmoothFit fit, SmoothPeriods periods, IndexFit parameters, double scale, Period from, SmoothRules rules)
    {
        Period[] basePeriods = [.. parameters.Base.As(periods.Frequency)];
        IndexPoint PointAt(Period period) => periods.ErrorOf([period], basePeriods) is double error && error <= rules.MaxError
            ? new IndexPoint(period, scale * periods.LevelAt(period), PointSource.Deeds)
            {
                StandardError = scale * periods.LevelAt(period) * error,
                Pairs = periods.Resales(period),
            }
            : new IndexPoint(period, null, PointSource.Thin) { Pairs = periods.Resales(period) };

        var levels = periods.First.Through(periods.Last).Select(period => (double?)(scale * periods.LevelAt(period)));
        var model = new IndexModel(parameters, periods.First, [.. levels]) { Path = fit.Path.Scaled(scale) };
        var series = new IndexSeries(name, [.. from.Through(periods.Last).Select(PointAt)]);
        return new MarketIndex(series, model, fit.Span.Pairs.Count, null, []) { ErrorOf = periods.ErrorOf }.Noting(
            fit.IsSettled ? null
                : new Notice("unsettled-weights", "the smooth index did not settle, so its last digits are unsure.", "Use a wider area."),
            fit.Span.Later == 0 || fit.Path.IsPart ? null : new Notice("thin-end",
                $"it ends in {fit.Span.End}, since far fewer pairs end later than were due: only {fit.Span.Later:N0}.",
                "Check whether their dates are mistyped, or later deeds are missing."));
    }

    /// <summary>Warns where the pairs have not even halved the prior's variance of the whole change.</summary>
    private static Notice? MostlyAssumed(SmoothFit fit)
    {
        var (span, rules) = (fit.Span, fit.Path.Rules);
        double error = SmoothFit.Distance(fit.Loadings(span.Start, [1]), fit.Loadings(span.End, [1]));
        return fit.Path.IsPart || 2 * error * error <= Prior.Of(rules, isPart: false).VarianceOver(span.End - span.Start) ? null : new(
            "mostly-assumed", $"its {span.Pairs.Count:N0} pairs say so little that the index rests mostly on the growth that the method " +
            $"assumes, {100 * (Math.Exp(12 * rules.Growth) - 1):F1}% a year.", "Add more years of deeds, or use a wider area.");
    }

    private static Notice? Blanks(IndexSeries series, SmoothRules rules) => series.Count(point => point.Index is null) is > 0 and int blanks
        ? new("imprecise-periods",
            $"{blanks} {series.Frequency.Unit()}s have a standard error over {100 * rules.MaxError:0.#}%, and are blank.",
            $"Use a wider area or a later base, or raise {Setting.MaxError}.")
        : null;
}
