using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Machine;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Screening;

/// <summary>One county's deeds, grouped into each property's history of sales. It is built once and serves every sample.</summary>
internal sealed class Histories
{
    /// <summary>So many buckets hold 33,000 to 66,000 deeds.</summary>
    private const int BucketsSampled = 2;

    private readonly Buckets buckets;

    /// <summary>In a large county this reorders the rows of the blocks in place, to avoid a second copy of them.</summary>
    /// <param name="safeguards">Those of the samples that it will serve.</param>
    public Histories(IReadOnlyList<DeedBlock> blocks, Safeguards safeguards = Safeguards.All)
    {
        Blocks = blocks;
        Keys = PropertyKeys.Resolve(blocks);
        BlankPostcodes = (safeguards & Safeguards.BlankPostcodes) == 0 ? BlankPostcodes.None : BlankPostcodes.Match(blocks, Keys);
        buckets = Buckets.ByProperty(blocks, Keys);
        Documents = new SharedDocuments(blocks, Keys, isLoose: (safeguards & Safeguards.Documents) != 0, IsLarge);
        Neighborhoods = blocks.Any(block => block.HasNeighborhoods)
            ? Neighborhoods.Of(blocks.SelectMany(block => block.NeighborhoodNames()))
            : Neighborhoods.None;
    }

    public IReadOnlyList<DeedBlock> Blocks { get; }

    /// <summary>By block and row, the key of each deed's property.</summary>
    public LongColumn[] Keys { get; }

    /// <summary>By block and row, whether a deed's document covers several properties. Empty for a block with no document ids.</summary>
    public bool[][] OnSharedDocument => Documents.OfSeveral;

    public SharedDocuments Documents { get; }

    public BlankPostcodes BlankPostcodes { get; }

    /// <summary>Those that any deed names, whether or not a sample keeps it.</summary>
    public Neighborhoods Neighborhoods { get; }

    /// <summary>Whether there are enough deeds to repay a second thread.</summary>
    public bool IsLarge => buckets.Count > 1;

    /// <summary>How many of a block's first rows are in a sample of whole properties. Only a large county has more.</summary>
    public int SampledRows(int block) => buckets.Rows(block, Math.Min(BucketsSampled, buckets.Count) - 1).End;

    /// <summary>The deeds of the property that has a key.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public List<DeedPlace> DeedsOf(long key)
    {
        var places = new List<DeedPlace>();
        using var room = new Scratch<long>(buckets.SizeOf(buckets.BucketOf(key)));
        for (int block = 0; block < Keys.Length; block++)
        {
            var (start, end) = buckets.Rows(block, buckets.BucketOf(key));
            var keys = Keys[block].Rows(start, end, room.Span);
            for (int at = 0; keys[at..].IndexOf(key) is >= 0 and int found; at += found + 1)
            {
                places.Add(new DeedPlace(block, start + at + found));
            }
        }

        return places;
    }

    /// <summary>The deeds of the property that a user's parcel id or address refers to.</summary>
    public IEnumerable<DeedPlace> DeedsOf(string parcel)
    {
        var found = PropertyKeys.Find(parcel, Blocks, Keys);
        InputException.Unless(
            found.Count <= 1, "ambiguous-parcel", $"{found.Count} properties answer to that id.",
            "Give it in full, with its punctuation, or with a comma and its postal code.");
        return found.SelectMany(DeedsOf);
    }

    /// <summary>
    /// Sorts the deeds into runs of whole histories, and works on each run in parallel. The runs, taken in order, do not depend on the
    /// order of the rows in the files.
    /// </summary>
    public T[] Map<T>(Fate[][] fates, Func<HistoryRun, T> work, CancellationToken cancellation = default) =>
        Work.Map(buckets.Count, bucket =>
        {
            using var run = new HistoryRun(Blocks, Keys, buckets, bucket, fates);
            return work(run);
        }, cancellation: cancellation);
}
