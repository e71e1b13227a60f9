using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Screening;

/// <summary>
/// Two files that give the same property and date different prices, as a file and its correction under another name do. Pairing takes
/// such deeds for two sales on one day, so the correction does not replace what it corrects.
/// </summary>
/// <param name="Sales">How many sales they disagree on.</param>
/// <param name="Line">The line in <paramref name="File"/> of the first of them.</param>
internal sealed record PriceConflict(string File, string OtherFile, int Sales, int Line, int OtherLine)
{
    /// <summary>Each set of deeds of one property and day that has more than one price, and is of several files.</summary>
    public static List<List<DeedPlace>> Candidates(Histories histories)
    {
        var blocks = histories.Blocks;
        if (blocks.All(block => block.File == blocks[0].File))
        {
            return [];
        }

        var found = new List<List<DeedPlace>>();
        bool Differ<T>(DeedPlace[] deeds, Func<DeedPlace, T> field) where T : IEquatable<T> =>
            Array.Exists(deeds, deed => !field(deed).Equals(field(deeds[0])));
        RepeatedKeys.InGroups(Work.Map(blocks.Count, block => DayKeys(blocks[block], histories.Keys[block]), histories.IsLarge), deeds =>
        {
            if (Differ(deeds, deed => blocks[deed.Block].Prices[deed.Row]) && Differ(deeds, deed => blocks[deed.Block].File))
            {
                // Two properties may have one key by chance.
                lock (found)
                {
                    found.AddRange(deeds.GroupBy(deed => histories.Keys[deed.Block][deed.Row], (_, same) => same.ToList()));
                }
            }
        });
        return found;
    }

    /// <summary>
    /// The conflicts that bear on a sample, which must have kept one of the deeds. Files agree where one has every price that the other
    /// has, as overlapping exports of two deeds on one day do.
    /// </summary>
    public static IReadOnlyList<PriceConflict> Among(List<List<DeedPlace>> candidates, IReadOnlyList<DeedBlock> blocks, Fate[][] fates)
    {
        double Price(DeedPlace deed) => blocks[deed.Block].Prices[deed.Row];
        int? Unmatched(IEnumerable<DeedPlace> deeds, IEnumerable<DeedPlace> others) =>
            deeds.ExceptBy(others.Select(Price), Price).Min(deed => (int?)blocks[deed.Block].LineAt(deed.Row));
        bool IsASale(DeedPlace deed) =>
            fates[deed.Block][deed.Row] != Fate.Committee && !blocks[deed.Block].FactsAt(deed.Row).HasFlag(DeedFacts.Appraisal);

        return Merged(
            from deeds in candidates
            where deeds.Exists(deed => fates[deed.Block][deed.Row] == Fate.Kept)
            let files = deeds.Where(IsASale).GroupBy(deed => blocks[deed.Block].File).ToList()
            from one in files
            from other in files
            where string.CompareOrdinal(one.Key, other.Key) < 0
            let line = Unmatched(one, other)
            let otherLine = Unmatched(other, one)
            where line is not null && otherLine is not null
            select new PriceConflict(one.Key, other.Key, 1, line.Value, otherLine.Value));
    }

    /// <summary>One for each pair of files, by name.</summary>
    public static IReadOnlyList<PriceConflict> Merged(IEnumerable<PriceConflict> conflicts) =>
    [
        .. conflicts.OrderBy(one => one.File, StringComparer.Ordinal).ThenBy(one => one.OtherFile, StringComparer.Ordinal)
            .ThenBy(one => one.Line).ThenBy(one => one.OtherLine).GroupBy(one => (one.File, one.OtherFile))
            .Select(same => same.First() with { Sales = same.Sum(one => one.Sales) }),
    ];

    public Notice Notice() => new("conflicting-prices",
        $"{File} and {OtherFile} give different prices for the same property and date in {Sales:N0} {(Sales == 1 ? "sale" : "sales")}, " +
        $"first at lines {Line} and {OtherLine}. Neither replaces the other.",
        "If one file corrects the other, withdraw the wrong one. A correction replaces a file only under the same name.");

    /// <summary>A key that a block's deeds share with any other of their property and day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long[] DayKeys(DeedBlock block, LongColumn properties)
    {
        using var unpacked = block.Days.Unpacked();
        var days = unpacked.Span;
        long[] keys = properties.ToArray();
        for (int row = 0; row < keys.Length; row++)
        {
            keys[row] = (long)Buckets.Mix(keys[row]) + days[row];
        }

        return keys;
    }
}
