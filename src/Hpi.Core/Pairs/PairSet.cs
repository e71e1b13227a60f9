using System.Buffers;
using System.Runtime.InteropServices;
using Hpi.Core.Geography;
using Hpi.Core.Machine;

namespace Hpi.Core.Pairs;

/// <summary>Pairs, in chunks so that counties join into markets without a copy. A property's pairs are adjacent and in order.</summary>
/// <param name="extent">Their extent, if it is already known.</param>
internal sealed class PairSet(ReadOnlyMemory<Pair>[] chunks, Extent? extent = null)
{
    /// <summary>The number of pairs that stay in the first-level cache between two loops over them.</summary>
    public const int Batch = 512;

    private const int PairsPerPartition = 250_000;
    private const int MaxPartitions = 4;

    public static PairSet Empty { get; } = new([]);

    private ReadOnlyMemory<Pair>[] Chunks => chunks;

    public int Count { get; } = Array.ConvertAll(chunks, chunk => chunk.Length).Sum();

    public bool IsLarge => Count > PairsPerPartition;

    public static PairSet Of(IEnumerable<Pair> pairs) => new([pairs.ToArray()]);

    public static PairSet Join(IEnumerable<PairSet> sets) =>
        sets.ToList() is var all && all is [var only] ? only
            : new([.. all.SelectMany(set => set.Chunks)], Pairs.Extent.Of([.. all.Select(set => set.Extent())]));

    public Extent Extent() =>
        extent ?? Pairs.Extent.Of(Work.Map(chunks.Length, chunk => Pairs.Extent.Of(chunks[chunk].Span), IsLarge));

    public IEnumerable<Pair> All() => chunks.SelectMany(MemoryMarshal.ToEnumerable);

    /// <summary>All the pairs side by side, which copies them only if they are in several chunks.</summary>
    public ReadOnlyMemory<Pair> Together() => chunks is [var only] ? only : ToArray();

    public Pair[] ToArray()
    {
        var (all, at) = (GC.AllocateUninitializedArray<Pair>(Count), 0);
        foreach (var chunk in chunks)
        {
            chunk.CopyTo(all.AsMemory(at));
            at += chunk.Length;
        }

        return all;
    }

    /// <summary>Each ZIP code's or neighborhood's pairs, in their order here.</summary>
    public Dictionary<int, PairSet> By(Func<Place, int> keyOf)
    {
        var lists = new Dictionary<int, List<Pair>>();
        foreach (var chunk in chunks)
        {
            foreach (ref readonly var pair in chunk.Span)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(lists, keyOf(pair.Place), out _) ??= []).Add(pair);
            }
        }

        return lists.ToDictionary(place => place.Key, place => Of(place.Value));
    }

    public PairSet Where(Func<Pair, bool> keep) => new(Work.Map(chunks.Length, chunk => Filter(chunks[chunk].Span, keep), IsLarge));

    /// <summary>The first few pairs of each chunk. Properties are in the order of a hash, so those are as good as random.</summary>
    public PairSet Sample(int oneIn) => new(Array.ConvertAll(chunks, chunk => chunk[..(chunk.Length / oneIn)]));

    /// <summary>Measures at most so many pairs, at even steps from the first to the last, so that each county has its share.</summary>
    public double[] Spread(int most, Func<Pair, double> measure)
    {
        var (spread, i, before) = (new double[Math.Min(most, Count)], 0, 0);
        foreach (var chunk in chunks)
        {
            var pairs = chunk.Span;
            while (i < spread.Length && (int)((long)i * Count / spread.Length) - before is var at && at < pairs.Length)
            {
                spread[i++] = measure(pairs[at]);
            }

            before += pairs.Length;
        }

        return spread;
    }

    /// <summary>
    /// Splits the pairs into a few partitions and works on them in parallel. The split depends only on the number of pairs, never on the
    /// chunks or the machine, so that sums over the partitions always round the same way.
    /// </summary>
    public T[] MapPartitions<T>(Func<ReadOnlyMemory<Pair>[], T> work) => MapPartitions((_, partition) => work(partition));

    /// <inheritdoc cref="MapPartitions{T}(Func{ReadOnlyMemory{Pair}[], T})"/>
    public T[] MapPartitions<T>(Func<int, ReadOnlyMemory<Pair>[], T> work)
    {
        int partitions = Count <= PairsPerPartition ? 1 : Count <= 40 * PairsPerPartition ? 2 : MaxPartitions;
        return Work.Map(partitions, i => work(i, Slice((long)Count * i / partitions, (long)Count * (i + 1) / partitions)));
    }

    public static void InBatches(ReadOnlyMemory<Pair>[] chunks, Action<ReadOnlySpan<Pair>> work)
    {
        foreach (var chunk in chunks)
        {
            for (int start = 0; start < chunk.Length; start += Batch)
            {
                work(chunk.Span.Slice(start, Math.Min(Batch, chunk.Length - start)));
            }
        }
    }

    private ReadOnlyMemory<Pair>[] Slice(long from, long to)
    {
        var slices = new ReadOnlyMemory<Pair>[chunks.Length];
        long offset = 0;
        for (int i = 0; i < chunks.Length; offset += chunks[i++].Length)
        {
            slices[i] = chunks[i][(int)Math.Clamp(from - offset, 0, chunks[i].Length)..(int)Math.Clamp(to - offset, 0, chunks[i].Length)];
        }

        return slices;
    }

    private static ReadOnlyMemory<Pair> Filter(ReadOnlySpan<Pair> pairs, Func<Pair, bool> keep)
    {
        var space = ArrayPool<Pair>.Shared.Rent(pairs.Length);
        int count = 0;
        foreach (ref readonly var pair in pairs)
        {
            if (keep(pair))
            {
                space[count++] = pair;
            }
        }

        var kept = space[..count];
        ArrayPool<Pair>.Shared.Return(space);
        return kept;
    }
}
