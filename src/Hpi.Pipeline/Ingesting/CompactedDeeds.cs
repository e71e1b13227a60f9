using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Formats.Stored;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Ingesting;

/// <summary>
/// Loads a county's deeds in a few requests, however many files they came in. The <see cref="Cache"/> holds its parts together, each under
/// the hash that names it. So a corrected or withdrawn file needs no care: its old part is simply not asked for.
/// </summary>
internal static class CompactedDeeds
{
    // The file is written again once so many parts, or this share of the rows, are read from elsewhere.
    private const int MostLooseParts = 3;
    private const double MostLooseShare = 0.125;

    // One file is read whole into memory, so the parts of a county beyond this size stay loose.
    private const long MostBytes = 1 << 30;

    /// <summary>Gives the same blocks as reading each part would, in the same order.</summary>
    public static async Task<List<DeedBlock>> Of(IStore store, County county, IReadOnlyList<PartSource> parts)
    {
        using var cached = await store.Recall(Paths.CachedDeeds(county), Product.Version);
        var held = new Dictionary<string, ReadOnlyMemory<byte>>();
        while (cached is { Columns: { IsAtEnd: false } columns })
        {
            held[columns.Text()] = columns.Bytes();
        }

        bool areMany = parts.Count(part => !held.ContainsKey(part.Key)) > MostLooseParts;
        var read = await parts.MapAsync(async part =>
        {
            bool isLoose = !held.TryGetValue(part.Key, out var bytes);
            bytes = isLoose ? (await store.Fetch(Paths.Deeds(county, part.Key))).Contents() : bytes;
            return new Part(part.Key, isLoose, bytes, await Blocks(bytes, part.File, county));
        }, areMany ? Environment.ProcessorCount : 1);

        var loose = Array.FindAll(read, part => part.IsLoose);
        if (loose.Length >= MostLooseParts || loose.Sum(part => part.Rows) > MostLooseShare * read.Sum(part => part.Rows))
        {
            await Compact(store, county, read);
        }

        return [.. read.SelectMany(part => part.Blocks)];
    }

    private static async ValueTask<List<DeedBlock>> Blocks(ReadOnlyMemory<byte> bytes, string file, County county) =>
        bytes.Span.StartsWith("PAR1"u8)
            ? await DeedParquet.Read(bytes.AsStream(), file, county)
            : PackedDeeds.Read(new ColumnReader(bytes), file, county);

    private static Task Compact(IStore store, County county, Part[] parts)
    {
        long length = 0;
        var entries = parts.DistinctBy(part => part.Key).TakeWhile(part => (length += part.Length) <= MostBytes).ToList();
        return store.Keep(Paths.CachedDeeds(county), Product.Version, (int)entries.Sum(part => part.Length), columns =>
            entries.ForEach(part =>
            {
                columns.Text(part.Key);
                columns.Nested(part.Write);
            }));
    }

    private sealed record Part(string Key, bool IsLoose, ReadOnlyMemory<byte> Bytes, List<DeedBlock> Blocks)
    {
        // No packed deed takes more than this, besides the text of its id.
        private const int MostPerRow = 64;

        public long Rows => Blocks.Sum(block => (long)block.Count);

        /// <summary>About the most that it takes in the cache.</summary>
        public long Length => NeedsPacking ? Blocks.Sum(block => block.IdText.Length + ((long)MostPerRow * block.Count)) : Bytes.Length;

        /// <summary>A part with features stays as Parquet.</summary>
        private bool NeedsPacking => IsLoose && Blocks.TrueForAll(block => block.Features is null);

        public void Write(ColumnWriter columns)
        {
            if (NeedsPacking)
            {
                PackedDeeds.Write(columns, Blocks);
            }
            else
            {
                columns.Append(Bytes.Span);
            }
        }
    }
}
