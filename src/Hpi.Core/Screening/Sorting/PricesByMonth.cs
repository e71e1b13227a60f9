using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Time;

namespace Hpi.Core.Screening.Sorting;

/// <summary>The prices of the deeds that their own records would keep, by month. Months count from <see cref="First"/>.</summary>
internal sealed class PricesByMonth : IDisposable
{
    private readonly double[] prices;
    private readonly int[] starts;

    // The days of a month have consecutive numbers, so each has a bit of its own.
    private readonly uint[] dates;

    /// <param name="rowsOf">How many of a block's first rows count.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PricesByMonth(IReadOnlyList<DeedBlock> blocks, Func<int, int> rowsOf, OwnFates own)
    {
        int rows = Enumerable.Range(0, blocks.Count).Sum(rowsOf), count = 0;
        using var allDays = new Scratch<int>(rows);
        using var allPrices = new Scratch<double>(rows);
        for (int block = 0; block < blocks.Count; block++)
        {
            count += Keep(blocks[block], own, allDays.Span.Slice(count, rowsOf(block)), allPrices.Span.Slice(count, rowsOf(block)));
        }

        var days = allDays.Span[..count];
        var (calendar, (from, to)) = (Days.Calendar, Arrays.RangeOf(days));
        var first = First = count == 0 ? default : calendar.MonthOf(from);
        var counts = new int[count == 0 ? 0 : calendar.MonthOf(to) - first + 1];
        var bits = dates = new uint[counts.Length];
        foreach (int day in days)
        {
            int month = calendar.MonthOf(day) - first;
            counts[month]++;
            bits[month] |= 1u << day;
        }

        int[] next = [.. starts = Arrays.Starts(counts)];
        var sorted = prices = ArrayPool<double>.Shared.Rent(count);
        var unsorted = allPrices.Span[..days.Length];
        for (int i = 0; i < days.Length; i++)
        {
            sorted[next[calendar.MonthOf(days[i]) - first]++] = unsorted[i];
        }
    }

    public Month First { get; }

    public int Months => dates.Length;

    /// <summary>The number of a month's dates that have a sale.</summary>
    public int DatesIn(int month) => BitOperations.PopCount(dates[month]);

    /// <summary>The lower median of a month's distinct prices. It overwrites the prices, so ask once for each month.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double MedianOfDistinct(int month)
    {
        // The table is open-addressed, and at most a quarter full. A slot holds the inverted bits of a price, which are never zero.
        var all = prices.AsSpan(starts[month]..starts[month + 1]);
        int bits = BitOperations.Log2((uint)all.Length) + 3, count = 0;
        using var table = new Scratch<long>(1 << bits);
        var slots = table.Span;
        slots.Clear();
        foreach (double price in all)
        {
            long key = ~BitConverter.DoubleToInt64Bits(price + 0.0);
            int at = (int)(Buckets.Mix(key) >> (64 - bits));
            while (slots[at] != 0 && slots[at] != key)
            {
                at = (at + 1) & (slots.Length - 1);
            }

            all[count] = price;
            count += slots[at] == 0 ? 1 : 0;
            slots[at] = key;
        }

        return Quantile.At(all[..count], (count - 1) / 2);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(prices);

    /// <summary>Reads as many rows as the spans hold, moves the kept deeds to their front, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Keep(DeedBlock block, OwnFates own, Span<int> days, Span<double> prices)
    {
        block.Days.CopyTo(days);
        block.Prices.CopyTo(prices);
        var (fateOf, count) = (own.Of(block, days, prices, []), 0);
        for (int row = 0; row < fateOf.Length; row++)
        {
            (days[count], prices[count]) = (days[row], prices[row]);
            count += fateOf[row] == Fate.Kept ? 1 : 0;
        }

        return count;
    }
}
