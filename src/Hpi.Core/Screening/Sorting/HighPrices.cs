using System.Buffers;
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
/// <param name="blocks">How many the county has.</param>
internal sealed class HighPrices(int blocks, PriceFloors floors)
{
    // By block, the row of each such deed, and beside it a key of its date and price.
    private readonly int[][] rows = new int[blocks][];
    private readonly long[][] keys = new long[blocks][];

    /// <summary>In no set order.</summary>
    public IEnumerable<int> RowsOf(int block) => rows[block];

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

        rows[block] = found[..count];
        var own = keys[block] = new long[count];
        for (int i = 0; i < own.Length; i++)
        {
            own[i] = KeyOf(days[found[i]], prices[found[i]]);
        }

        ArrayPool<int>.Shared.Return(found);
    }

    /// <summary>Calls some work, in parallel, with the deeds of each date and price that at least so many have.</summary>
    public void InGroups(int fewest, Action<DeedPlace[]> work) => RepeatedKeys.InGroups(keys, rows, places =>
    {
        if (places.Length >= fewest)
        {
            work(places);
        }
    });

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long KeyOf(int day, double price) =>
        (long)Buckets.Mix(BitConverter.DoubleToInt64Bits(price) + (day * 0x2545F4914F6CDD1D));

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
