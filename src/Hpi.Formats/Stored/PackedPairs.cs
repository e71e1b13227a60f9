using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hpi.Core.Geography;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.Time;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Stored;

/// <summary>One county's pairs as packed columns, in groups of rows. They hold what an estimator needs, and no parcel id.</summary>
internal static class PackedPairs
{
    public static void Write(ColumnWriter writer, PairSet pairs)
    {
        foreach (var group in Groups(pairs))
        {
            Write(writer, group.Span);
        }
    }

    /// <summary>The pairs in the chunks that writing and reading them would give.</summary>
    public static PairSet InGroups(PairSet pairs) => new(Groups(pairs), pairs.Extent());

    /// <summary>Reads to the end.</summary>
    public static PairSet Read(ColumnReader reader)
    {
        var (chunks, extents) = (new List<ReadOnlyMemory<Pair>>(), new List<Extent>());
        while (!reader.IsAtEnd)
        {
            chunks.Add(ReadGroup(reader, out var extent));
            extents.Add(extent);
        }

        return new PairSet([.. chunks], Extent.Of([.. extents]));
    }

    private static ReadOnlyMemory<Pair>[] Groups(PairSet pairs)
    {
        var all = pairs.Together();
        return [.. ParquetFile.GroupStarts(all.Length).Select(start => all[start..Math.Min(start + ParquetFile.RowsPerGroup, all.Length)])];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Write(ColumnWriter writer, ReadOnlySpan<Pair> pairs)
    {
        int rows = pairs.Length;
        using var integers = new Scratch<long>(4 * rows);
        using var prices = new Scratch<double>(2 * rows);
        Span<long> first = integers.Span[..rows], second = integers.Span.Slice(rows, rows);
        Span<long> zips = integers.Span.Slice(2 * rows, rows), neighborhoods = integers.Span[(3 * rows)..];
        Span<double> firstPrices = prices.Span[..rows], secondPrices = prices.Span[rows..];
        for (int i = 0; i < pairs.Length; i++)
        {
            ref readonly var pair = ref pairs[i];
            (first[i], firstPrices[i]) = (pair.First.Ordinal, pair.FirstPrice);
            (second[i], secondPrices[i]) = (pair.Second.Ordinal, pair.SecondPrice);
            (zips[i], neighborhoods[i]) = (pair.Zip, pair.Place.Neighborhood);
        }

        writer.Count(rows);
        writer.Integers(first);
        writer.Integers(second);
        writer.Integers(zips);
        writer.Integers(neighborhoods);
        writer.Numbers(firstPrices);
        writer.Numbers(secondPrices);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Pair[] ReadGroup(ColumnReader reader, out Extent extent)
    {
        int rows = reader.Count();
        using var room = new Scratch<long>(7 * rows);
        var free = room.Span;
        Span<long> first = reader.Integers(ref free), second = reader.Integers(ref free);
        Span<long> zips = reader.Integers(ref free), neighborhoods = reader.Integers(ref free);
        Span<double> firstPrices = reader.Numbers(ref free), secondPrices = reader.Numbers(ref free);
        var growths = MemoryMarshal.Cast<long, double>(free);
        for (int i = 0; i < rows; i++)
        {
            growths[i] = secondPrices[i] / firstPrices[i];
        }

        Logarithm.Take(growths);
        var (pairs, seen) = (GC.AllocateUninitializedArray<Pair>(rows), Extent.None);
        for (int i = 0; i < pairs.Length; i++)
        {
            var place = new Place((int)zips[i], (int)neighborhoods[i]);
            pairs[i] = new Pair(new Month((int)first[i]), firstPrices[i], new Month((int)second[i]), secondPrices[i], place, growths[i]);
            seen = seen.With(pairs[i]);
        }

        extent = seen;
        return pairs;
    }
}
