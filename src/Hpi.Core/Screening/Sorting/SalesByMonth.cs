using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Machine;
using Hpi.Core.Pairs;
using Hpi.Core.Time;

namespace Hpi.Core.Screening.Sorting;

/// <summary>Gathers a county's kept sales by month, with a counting sort in which all blocks are copied in parallel.</summary>
internal sealed class SalesByMonth(Month first, int[] starts, ArraySegment<double> prices, Place[] places)
{
    private const int MostGatheredAtOnce = 1 << 20;

    /// <summary>
    /// A plain index needs only each month's median, so the sales of a very large county are gathered when they are first asked for.
    /// That takes blocks whose rows will stay where they are, as they do where every id is a number.
    /// </summary>
    public static KeptSales Of(IReadOnlyList<DeedBlock> blocks, Neighborhoods neighborhoods, Fate[][] fates, bool parallel) =>
        blocks.Sum(block => block.Count) > MostGatheredAtOnce && blocks.All(block => block is { HasTextIds: false, Features: null })
            ? Deferred(blocks, neighborhoods, fates)
            : Gather(blocks, neighborhoods, fates, parallel);

    public static KeptSales Deferred(IReadOnlyList<DeedBlock> blocks, Neighborhoods neighborhoods, Fate[][] fates)
    {
        var (counts, medians) = MonthlyMedians.Of(blocks, fates);
        int first = Array.FindIndex(counts, count => count > 0), end = Array.FindLastIndex(counts, count => count > 0) + 1;
        return first < 0 ? KeptSales.Empty : KeptSales.Deferred(
            new Month(first), Arrays.Starts(counts[first..end]), medians[first..end], () => Gather(blocks, neighborhoods, fates, true));
    }

    public static KeptSales Gather(IReadOnlyList<DeedBlock> blocks, Neighborhoods neighborhoods, Fate[][] fates, bool parallel)
    {
        var tallies = Work.Map(blocks.Count, block => MonthTally.Of(blocks[block], fates[block]), parallel);
        var filled = Array.FindAll(tallies, tally => tally.Counts.Length > 0);
        if (filled.Length == 0)
        {
            return KeptSales.Empty;
        }

        var first = new Month(filled.Min(tally => tally.First.Ordinal));
        var counts = new int[filled.Max(tally => tally.First.Ordinal + tally.Counts.Length) - first.Ordinal];
        foreach (var (from, own) in filled)
        {
            // Each block's count becomes its offset within the month, so that blocks can be copied side by side.
            for (int i = 0; i < own.Length; i++)
            {
                (own[i], counts[from - first + i]) = (counts[from - first + i], counts[from - first + i] + own[i]);
            }
        }

        var starts = Arrays.Starts(counts);
        bool hasPlaces = blocks.Any(block => block.HasPlaces);
        var sales = new SalesByMonth(first, starts, Arena.Allocate<double>(starts[^1]), new Place[hasPlaces ? starts[^1] : 0]);
        Work.For(blocks.Count, block => sales.Copy(blocks[block], neighborhoods, fates[block], tallies[block]), parallel);
        return sales.ToKeptSales();
    }

    private KeptSales ToKeptSales() => new(first, starts, prices, places);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Copy(DeedBlock block, Neighborhoods neighborhoods, Fate[] fates, MonthTally offsets)
    {
        var (calendar, from) = (Days.Calendar, offsets.First);
        var target = prices.AsSpan();
        using var dated = block.Days.Unpacked();
        using var priced = block.Prices.Unpacked();
        var days = dated.Span;
        var sold = priced.Span;
        bool hasPlaces = block.HasPlaces;
        Span<int> next = stackalloc int[offsets.Counts.Length];
        for (int i = 0; i < next.Length; i++)
        {
            next[i] = starts[from - first + i] + offsets.Counts[i];
        }

        for (int row = 0; row < days.Length; row++)
        {
            if (fates[row] == Fate.Kept)
            {
                int at = next[calendar.MonthOf(days[row]) - from]++;
                target[at] = sold[row];
                if (hasPlaces)
                {
                    places[at] = block.PlaceAt(row, neighborhoods);
                }
            }
        }
    }

    /// <summary>A block's kept sales in each month, from the first that has any to the last.</summary>
    private sealed record MonthTally(Month First, int[] Counts)
    {
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public static MonthTally Of(DeedBlock block, Fate[] fates)
        {
            using var dated = block.Days.Unpacked();
            var days = dated.Span;
            var (calendar, (from, to)) = (Days.Calendar, Arrays.RangeOf(days));
            var earliest = days.IsEmpty ? default : calendar.MonthOf(from);
            Span<int> counts = stackalloc int[days.IsEmpty ? 0 : calendar.MonthOf(to) - earliest + 1];
            for (int row = 0; row < days.Length; row++)
            {
                counts[calendar.MonthOf(days[row]) - earliest] += fates[row] == Fate.Kept ? 1 : 0;
            }

            int start = Math.Max(counts.IndexOfAnyExcept(0), 0);
            return new MonthTally(earliest + start, counts[start..(counts.LastIndexOfAnyExcept(0) + 1)].ToArray());
        }
    }
}
