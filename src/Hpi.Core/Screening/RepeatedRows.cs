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

        var rows = Work.Map(blocks.Count, block => Arrays.Where(blocks[block].Count,
            row => fates[block][row] == Fate.Kept && RowIds.KeyOfRow(blocks[block].PropertyAt(row)) is not null));
        var keys = Work.Map(
            blocks.Count, block => Array.ConvertAll(rows[block], row => RowIds.KeyOfRow(blocks[block].PropertyAt(row)) ?? 0));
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
}
