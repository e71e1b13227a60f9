using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Screening;

/// <summary>
/// Finds the sales with no id that overlapping downloads repeat. Like rows in one file may be like homes, so a row counts as often as
/// the file with the most of it has it, and its copies in the other files are duplicates.
/// </summary>
internal static class RepeatedRows
{
    public static void MarkDuplicates(IReadOnlyList<DeedBlock> blocks, Fate[][] fates)
    {
        if (!blocks.Where(block => block is { HasAddresses: true, Features: not null }).DistinctBy(block => block.File).Skip(1).Any())
        {
            return;
        }

        var (keys, rows) = (new long[blocks.Count][], new int[blocks.Count][]);
        Work.For(blocks.Count, block => (keys[block], rows[block]) = KeptRows(blocks[block], fates[block]));
        RepeatedKeys.InGroups(keys, rows, copies =>
        {
            var files = copies.GroupBy(copy => blocks[copy.Block].File)
                .OrderByDescending(file => file.Count()).ThenBy(file => file.Key, StringComparer.Ordinal);
            foreach (var (block, row) in files.Skip(1).SelectMany(file => file))
            {
                fates[block][row] = Fate.Duplicate;
            }
        });
    }

    /// <summary>The kept rows that have no id, and the key of each.</summary>
    private static (long[] Keys, int[] Rows) KeptRows(DeedBlock block, Fate[] fates)
    {
        var (keys, rows) = (new List<long>(), new List<int>());
        for (int row = 0; row < block.Count; row++)
        {
            if (fates[row] == Fate.Kept && RowIds.KeyOfRow(block.PropertyAt(row)) is { } key)
            {
                keys.Add(key);
                rows.Add(row);
            }
        }

        return ([.. keys], [.. rows]);
    }
}
