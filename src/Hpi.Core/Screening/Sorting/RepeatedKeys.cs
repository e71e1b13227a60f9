using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;

namespace Hpi.Core.Screening.Sorting;

/// <summary>Finds the deeds that share a key, a bucket at a time so that the hash table stays in a processor's cache.</summary>
internal static class RepeatedKeys
{
    /// <param name="keys">By block and row. They are left reordered.</param>
    /// <param name="work">Called in parallel, with the deeds of each key that two or more have.</param>
    public static void InGroups(long[][] keys, Action<DeedPlace[]> work) => InGroups(keys, new int[]?[keys.Length], work);

    /// <summary>The same for only some of each block's rows, whose numbers stand beside their keys and are reordered with them.</summary>
    /// <param name="rows">Null for a block whose rows are all there, in order.</param>
    public static void InGroups(long[][] keys, int[]?[] rows, Action<DeedPlace[]> work)
    {
        var buckets = new Buckets(Work.Map(keys.Length, block => (LongColumn)keys[block], parallel: false), (block, order) =>
        {
            order.Apply(keys[block]);
            order.Apply(rows[block] ??= Enumerable.Range(0, keys[block].Length).ToArray());
        });
        Work.For(buckets.Count, bucket => Groups(buckets, bucket, keys, rows).ForEach(group => work([.. group])));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<List<DeedPlace>> Groups(Buckets buckets, int bucket, long[][] keys, int[]?[] rows)
    {
        var suspects = Suspects(buckets, bucket, keys);
        DeedPlace PlaceOf(DeedPlace suspect) => suspect with { Row = rows[suspect.Block]?[suspect.Row] ?? suspect.Row };

        // For each key, its only suspect so far or, inverted, its group.
        var (owners, groups) = (new Dictionary<long, int>(suspects.Count), new List<List<DeedPlace>>());
        for (int i = 0; i < suspects.Count; i++)
        {
            var (block, at) = suspects[i];
            ref int owner = ref CollectionsMarshal.GetValueRefOrAddDefault(owners, keys[block][at], out bool isKnown);
            if (!isKnown)
            {
                owner = i;
                continue;
            }

            if (owner >= 0)
            {
                groups.Add([PlaceOf(suspects[owner])]);
                owner = ~(groups.Count - 1);
            }

            groups[~owner].Add(PlaceOf(suspects[i]));
        }

        return groups;
    }

    /// <summary>The keys that share some bits of their hash with another. That rules out nearly every key that is alone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<DeedPlace> Suspects(Buckets buckets, int bucket, long[][] keys)
    {
        // Each word of the table has a bit for each of 32 hashes that was seen, and another for each that was seen again.
        int used = buckets.Bits;
        using var table = new Scratch<ulong>(1 << Math.Min(BitOperations.Log2((uint)buckets.SizeOf(bucket)), 24));
        var words = table.Span;
        words.Clear();
        for (int block = 0; block < keys.Length; block++)
        {
            var (start, end) = buckets.Rows(block, bucket);
            foreach (long key in keys[block].AsSpan(start..end))
            {
                int hash = (int)(Buckets.Mix(key) << used >> 32);
                ref ulong word = ref words[(hash >> 5) & (words.Length - 1)];
                ulong seen = 1u << hash;
                word |= seen | ((word & seen) << 32);
            }
        }

        var suspects = new List<DeedPlace>();
        for (int block = 0; block < keys.Length; block++)
        {
            long[] own = keys[block];
            for (var (at, end) = buckets.Rows(block, bucket); at < end; at++)
            {
                int hash = (int)(Buckets.Mix(own[at]) << used >> 32);
                if (((uint)(words[(hash >> 5) & (words.Length - 1)] >> 32) & (1u << hash)) != 0)
                {
                    suspects.Add(new DeedPlace(block, at));
                }
            }
        }

        return suspects;
    }
}
