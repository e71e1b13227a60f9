using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Families;

/// <summary>How a release carries one market's series forward: continued, estimated afresh, or linked to a new source.</summary>
/// <param name="Previous">The market's series in the latest release, if it had any.</param>
internal sealed record Restatement(Month Release, int RestatedMonths, MarketResult? Previous)
{
    public bool Reestimate { get; init; }

    public Month? LinkAt { get; init; }

    /// <summary>Those of the market's series that the committee withholds.</summary>
    public IReadOnlyList<SeriesName> Withheld { get; init; } = [];

    /// <summary>Whether the series are compared with a full estimation from time to time.</summary>
    public bool WatchesDrift { get; init; }

    /// <summary>Gives one series as the release publishes it.</summary>
    /// <param name="through">The last month that the recipe covers in this release.</param>
    /// <param name="describe">Completes a series that was computed anew, given the one before.</param>
    public Vintage Next(IndexInput input, Market market, Recipe recipe, Month through, Func<Vintage, Vintage?, Vintage> describe)
    {
        var before = Previous?.Series.FirstOrDefault(vintage => vintage.Series.Name == input.Name);
        var next = before is not null && before.StandsFor(through) && !Reestimate
            ? before
            : describe(new Update(this, input, market, recipe, through).Watched(before), before);
        return next.Released(before, Release, recipe.Settings.Method.Adjustment, Withheld.Contains(input.Name));
    }

    /// <summary>Frozen months keep the breakpoints that were published for them.</summary>
    public IReadOnlyList<Breakpoints> WithFrozen(IReadOnlyList<Breakpoints> computed, Tiers tiers)
    {
        // The last six months of a release's breakpoints are provisional, and stay open whatever is frozen.
        var standing = Reestimate ? LinkAt : Previous?.Series[0].FrozenIn(Release, RestatedMonths);
        var frozen = new[] { standing ?? default, Previous?.Breakpoints is [.., var last] ? last.Month - 6 : default }.Min();
        return [.. (Previous?.Breakpoints ?? []).Where(month => month.Month <= frozen && month.Prices.Length == tiers.Fractions.Length)
            .Concat(computed).DistinctBy(month => month.Month).OrderBy(month => month.Month)];
    }

    /// <summary>Adds what the previous release hands on unchanged: a withheld market's breakpoints, and the dormant tiers.</summary>
    public MarketResult Carried(MarketResult result)
    {
        var dormant = Previous?.Series.ExceptBy(result.Series.Select(one => one.Series.Name), one => one.Series.Name).ToList() ?? [];
        return result with
        {
            Breakpoints = Withheld.Contains(result.Series[0].Series.Name) ? Previous?.Breakpoints ?? [] : result.Breakpoints,
            Dormant = dormant.Count == 0 || Reestimate ? null : new MarketResult(dormant, Previous?.Breakpoints ?? []),
        };
    }

    /// <summary>The computation of one series' new levels.</summary>
    private sealed record Update(Restatement Terms, IndexInput Input, Market Market, Recipe Recipe, Month Through)
    {
        private bool RestatesAll => Recipe.Settings.Method.Restates == RestatementPolicy.WholeHistory;

        /// <summary>The new vintage, with its drift where that is watched. A method that restates everything cannot drift.</summary>
        public Vintage Watched(Vintage? previous)
        {
            var next = After(previous);
            return !Terms.WatchesDrift || RestatesAll || next.Series.IsEmpty ? next : next with
            {
                Drift = Terms.Reestimate || previous?.Model is not { } model ? new Drift(Through)
                    : previous.Drift is { } last && !last.IsDue(next.Series.First.FirstMonth, Through) ? last
                    : Measured(next, model),
            };
        }

        /// <summary>Compares with what a re-estimation would give. If that lacks the base period, both start from its first.</summary>
        private Drift Measured(Vintage continued, IndexModel model)
        {
            var settings = Recipe.Settings with { Frequency = (FrequencyChoice)model.First.Frequency };
            IndexSeries On(Period? basePeriod) => Estimate(Recipe with { Settings = settings with { Base = basePeriod } }).Series.Trimmed();
            if (On(model.Fit.Base) is { IsEmpty: false } full)
            {
                return Drift.Of(continued.Series, full, continued.LinkedAt, Through);
            }

            var later = On(null);
            return Drift.Of(continued.Series, later, continued.LinkedAt ?? (later.IsEmpty ? null : later.First.LastMonth), Through);
        }

        private Vintage After(Vintage? previous)
        {
            // A method that estimates the whole history at each release must be linked again each time.
            bool afresh = Terms.Reestimate || RestatesAll;
            var link = Terms.Reestimate ? Terms.LinkAt : previous?.LinkedAt;
            if (previous?.Model is not { } model || (afresh && link is null))
            {
                return Vintage.Of(Market, Estimate(Recipe), Through);
            }

            return !afresh || link is not { } month ? Continued(previous, model)
                : Linked(previous, month) ?? Continued(previous with { LinkedAt = month }, model, new Notice(
                    "no-link", $"the old and the new source share no level by {month}, so it is continued, not re-estimated."));
        }

        /// <summary>
        /// An unfinished quarter must not be solved together with the past, which each of its later sales would then restate.
        /// </summary>
        private MarketIndex Estimate(Recipe recipe)
        {
            var index = recipe.Estimate(Input, Market, Through);
            if (RestatesAll || index.Model?.Fit.ChainFrom is not { } last || last.LastMonth <= Through)
            {
                return index;
            }

            var fixedFrequency = recipe with { Settings = recipe.Settings with { Frequency = (FrequencyChoice)last.Frequency } };
            var finished = Input with
            {
                Pairs = Input.Pairs.Where(pair => pair.Second < last.FirstMonth),
                Sales = Input.SalesBetween(default, last.FirstMonth - 1),
            };
            return fixedFrequency.Estimate(finished, Market, Through);
        }

        private Vintage Continued(Vintage previous, IndexModel model, Notice? notice = null)
        {
            var frozen = previous.FrozenIn(Through, Terms.RestatedMonths);
            var usable = Input with { Pairs = Recipe.Usable(Input.Pairs, model.First.Frequency, Through) };
            var open = model.Fit.Method.Continue(usable, Recipe.Settings, model, frozen).Noting(notice);
            var whole = DataWarnings.Doubted(open with { Series = previous.FollowedBy(open.Series, frozen) }, usable.Pairs);
            var next = Vintage.Of(Market, whole, Through);
            return next with { Facts = next.Facts with { Divisors = previous.Facts.Divisors }, LinkedAt = previous.LinkedAt };
        }

        /// <summary>Published history stands through the link month, and later levels are divided by new ÷ old at that month.</summary>
        private Vintage? Linked(Vintage previous, Month link)
        {
            // On the old base, the divisor shows what the change of source did to the level.
            MarketIndex On(Period? basePeriod) => Estimate(Recipe with { Settings = Recipe.Settings with { Base = basePeriod } });
            var index = On(previous.Model?.Fit.Base) is { Model: not null } same ? same : On(null);
            if (previous.Series.Between(null, link).Valued().Where(point => index.Series.Level(point.Period) is not null).ToList()
                is not [.., var at])
            {
                return null;
            }

            double divisor = index.Series.Level(at.Period) / at.Index ?? 1;
            index = (index with { Series = index.Series.Scaled(1 / divisor), Model = index.Model?.Scaled(1 / divisor) }).Noting(new Notice(
                "linked", $"the history stands through {link}; " +
                $"later levels are divided by {divisor:F6}, the new level over the old in {at.Period}."));

            var linked = Vintage.Of(Market, index, Through);
            var earlier = previous.Facts.Divisors?.Where(entry => entry.Key < at.Period) ?? [];
            return linked with
            {
                Series = previous.FollowedBy(linked.Series, link),
                Facts = linked.Facts with { Divisors = new Dictionary<Period, double>(earlier) { [at.Period] = divisor } },
                LinkedAt = link,
            };
        }
    }
}
