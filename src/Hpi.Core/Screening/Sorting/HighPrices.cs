using System.Buffers;
using System.Numerics;
using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Time;

namespace Hpi.Core.Screening.Sorting;

/// <summary>A price for each month from the first. Months beyond either end take the nearest.</summary>
internal sealed record PriceFloors(Month First, double[] Prices)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int IndexOf(Month month) => Math.Clamp(month - First, 0, Prices.Length - 1);
}

/// <summary>The few deeds of a county whose prices reach a floor.</summary>
internal sealed class HighPrices(IReadOnlyList<DeedBlock> blocks, PriceFloors floors)
{
    private const int MostOnOneThread = 1 << 15;

    private readonly Arena<long> arena = new();

    // By block, an entry for each such deed. Its high half is that of the key of the deed's date and price, and its low half is its row.
    private readonly ArraySegment<long>[] entries = new ArraySegment<long>[blocks.Count];

    public IEnumerable<int> RowsOf(int block) => entries[block].Select(entry => (int)entry);

    /// <summary>Finds those of one block. Different blocks may be done in parallel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Find(int block, ReadOnlySpan<int> days, ReadOnlySpan<double> prices)
    {
        var found = ArrayPool<int>.Shared.Rent(days.Length + 1);
        var (calendar, candidates, count) = (Days.Calendar, PriceRange.Rows(prices, LowestFloor(days), double.PositiveInfinity, found), 0);
        for (int i = 0; i < candidates; i++)
        {
            int row = found[count] = found[i];
            count += prices[row] >= floors.Prices[floors.IndexOf(calendar.MonthOf(days[row]))] ? 1 : 0;
        }

        var own = (entries[block] = arena.Take(count)).AsSpan();
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = (KeyOf(days[found[i]], prices[found[i]]) & ~(long)uint.MaxValue) | (uint)found[i];
        }

        ArrayPool<int>.Shared.Return(found);
    }

    /// <summary>Calls some work, in parallel, with the deeds of each date and price that at least so many have.</summary>
    public void InGroups(int fewest, Action<DeedPlace[]> work)
    {
        // Nearly every key is alone. Counting the keys by their first bits rules those out for far less than grouping them would cost.
        long total = 0;
        Array.ForEach(entries, block => total += block.Count);
        int bits = Math.Min(26, BitOperations.Log2((ulong)total) + 3);
        var counts = Arena.Allocate<byte>(1 << bits);
        counts.AsSpan().Clear();
        Array.ForEach(entries, block => Count(block, counts, 64 - bits));
        var rows = Work.Map(entries.Length, block => Counted(entries[block], counts, 64 - bits, fewest), total > MostOnOneThread);
        RepeatedKeys.InGroups(Work.Map(rows.Length, block => KeysOf(blocks[block], rows[block]), total > MostOnOneThread), rows, places =>
        {
            if (places.Length >= fewest)
            {
                work(places);
            }
        });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long KeyOf(int day, double price) =>
        (long)Buckets.Mix(BitConverter.DoubleToInt64Bits(price) + (day * 0x2545F4914F6CDD1D));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long[] KeysOf(DeedBlock block, int[] rows)
    {
        var keys = new long[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            keys[i] = KeyOf(block.DayAt(rows[i]), block.PriceAt(rows[i]));
        }

        return keys;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Count(ReadOnlySpan<long> block, Span<byte> counts, int shift)
    {
        foreach (long entry in block)
        {
            ref byte count = ref counts[(int)(entry >>> shift)];
            count += (byte)(count < byte.MaxValue ? 1 : 0);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Counted(ReadOnlySpan<long> block, ReadOnlySpan<byte> counts, int shift, int fewest)
    {
        var (found, count) = (ArrayPool<int>.Shared.Rent(block.Length), 0);
        foreach (long entry in block)
        {
            found[count] = (int)entry;
            count += counts[(int)(entry >>> shift)] >= fewest ? 1 : 0;
        }

        int[] rows = found[..count];
        ArrayPool<int>.Shared.Return(found);
        return rows;
    }

    /// <summary>The lowest floor of the months that some days span. In a file that is in order of date, a block spans few.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double LowestFloor(ReadOnlySpan<int> days)
    {
        if (days.IsEmpty)
        {
            return 0;
        }

        var ((from, to), lowest) = (Arrays.RangeOf(days), double.MaxValue);
        foreach (double floor in floors.Prices.AsSpan(floors.IndexOf(Days.MonthOf(from))..(floors.IndexOf(Days.MonthOf(to)) + 1)))
        {
            lowest = Math.Min(lowest, floor);
        }

        return lowest;
    }
}
