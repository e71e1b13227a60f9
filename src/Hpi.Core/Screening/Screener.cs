using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Pairs;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Screening;

/// <summary>Screens one county's deeds and pairs those that it keeps, by "Screening" and "Pairing" in docs/method.md.</summary>
internal static class Screener
{
    /// <param name="trace">Whether to record the deeds behind each pair.</param>
    public static ScreenedCounty Screen(Histories histories, Sample sample, bool trace = false, CancellationToken cancellation = default)
    {
        var (blocks, parallel) = (histories.Blocks, histories.IsLarge);

        // Each deed is first judged by its own record, and then by what it shares with the deeds of other properties.
        var own = new OwnFates((facts, type) => sample.FateOf(sample.Rules.MinPrice, facts, type),
            sample.Type, sample.Rules.MinPrice, sample.Through?.LastDay.DayNumber ?? int.MaxValue);
        var bulk = (sample.Safeguards & Safeguards.BulkPrices) == 0 ? null : BulkPrices.For(histories, own);
        var fates = Work.Map(blocks.Count, block =>
        {
            using var days = blocks[block].Days.Unpacked();
            using var prices = blocks[block].Prices.Unpacked();
            bulk?.Survey(block, days.Span, prices.Span);
            return own.Of(blocks[block], days.Span, prices.Span, histories.OnSharedDocument[block]);
        }, parallel, cancellation);
        long inBulk = bulk?.Exclude(fates) ?? 0;
        sample.Mortgages?.Apply(histories, sample, fates);
        if ((sample.Safeguards & Safeguards.StandInIds) != 0)
        {
            StandInIds.ExcludeSpelled(histories, fates);
        }

        MarkRedated(histories.Documents.Redated, fates);
        RepeatedRows.MarkDuplicates(blocks, fates);
        ApplyCommitteeExclusions(histories, sample, fates);

        // Each property's deeds are then compared, which finds the duplicates and makes the pairs.
        var pairing = new Pairing(blocks, histories.Neighborhoods, sample, trace);
        var runs = histories.Map(fates, pairing.Run, cancellation);

        // Price errors come last, since they are judged against all of the county's kept sales.
        var properties = SoldHomes.Readmit(blocks, histories.Keys, fates);
        var sales = SoldHomes.AddTo(SalesByMonth.Of(blocks, histories.Neighborhoods, fates, parallel), blocks, properties, fates);
        var priceCheck = new PriceCheck(sales, sample.Rules.MaxRatio, parallel);
        var extents = new Extent[runs.Length];
        var pairs = Work.Map(runs.Length, run => runs[run].WithoutPriceErrors(priceCheck, out extents[run]), parallel, cancellation);

        var deeds = ScreeningCounts.FromTallies<Fate>(Work.Map(blocks.Count, block => FateTally.Of(fates[block]), parallel, cancellation));
        var counts = new ScreeningCounts(deeds, ScreeningCounts.FromTallies<PairFate>([.. runs.Select(run => run.Tally)]))
        {
            Disputed = pairing.Disputed,
            InBulk = inBulk,
            PostcodesSupplied = histories.BlankPostcodes.Matched,
            PostcodesInDoubt = histories.BlankPostcodes.InDoubt,
            Appraisals = sample.Mortgages?.KeptAppraisals(blocks, fates) ?? 0,
        };
        return new ScreenedCounty(new PairSet(pairs, Extent.Of(extents)), sales, counts, fates, trace ? Origins(runs) : [])
        {
            Neighborhoods = histories.Neighborhoods,
        };
    }

    /// <summary>A sale that one document lists under several dates is kept at the first.</summary>
    private static void MarkRedated(IReadOnlyList<Repeat> repeats, Fate[][] fates)
    {
        bool IsKept(DeedPlace place) => fates[place.Block][place.Row] == Fate.Kept;
        repeats.Where(repeat => IsKept(repeat.Original) && IsKept(repeat.Deed)).ToList()
            .ForEach(repeat => fates[repeat.Deed.Block][repeat.Deed.Row] = Fate.Duplicate);
    }

    /// <summary>The committee's exclusion outranks every other, except that a deed is dated after the month being released.</summary>
    private static void ApplyCommitteeExclusions(Histories histories, Sample sample, Fate[][] fates)
    {
        foreach (var deed in sample.Excluded)
        {
            deed.CopiesIn(histories).FindAll(place => fates[place.Block][place.Row] != Fate.AfterReleaseMonth)
                .ForEach(place => fates[place.Block][place.Row] = Fate.Committee);
        }
    }

    private static List<PairOrigin> Origins(PairedRun[] runs) => [.. runs.SelectMany(run => run.Origins ?? [])];
}
