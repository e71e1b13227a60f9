using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Screening;

/// <summary>
/// Finds the documents that several rows share. One may convey several properties at once, at a price for all of them together, or one
/// sale may be listed under two dates, such as the contract's and the recording's.
/// </summary>
internal sealed class SharedDocuments
{
    /// <summary>Recorders reuse numbers from year to year, so rows for different properties must be this close to be one deed.</summary>
    private const int MostDaysApart = 31;

    /// <summary>Some files stamp a property's latest document on all its sales, so two prices further apart are two sales.</summary>
    private const int MostDaysToCorrect = 366;

    private readonly IReadOnlyList<DeedBlock> blocks;
    private readonly LongColumn[] properties;
    private readonly List<Repeat> redated = [];

    /// <param name="isLoose">Whether rows can be one deed though their dates, or the letters after their numbers, differ.</param>
    public SharedDocuments(IReadOnlyList<DeedBlock> blocks, LongColumn[] properties, bool isLoose, bool isLarge)
    {
        (this.blocks, this.properties) = (blocks, properties);
        OfSeveral = [.. blocks.Select(block => new bool[block.Documents.Length])];
        if (OfSeveral.All(rows => rows.Length == 0))
        {
            return;
        }

        RepeatedKeys.InGroups(Work.Map(blocks.Count, Stems, isLarge), group =>
        {
            var rows = Array.ConvertAll(group, RowAt);
            MarkSeveral(rows, row => row.Document, mostDays: 0);
            if (isLoose)
            {
                MarkSeveral(rows, row => BitConverter.DoubleToInt64Bits(row.Price), MostDaysApart);
                FindRedated(rows);
            }
        });
    }

    /// <summary>By block and row, whether a deed's document covers several properties. Empty for a block with no document ids.</summary>
    public bool[][] OfSeveral { get; }

    /// <summary>Each row that lists a sale again under a later date, with the row before it. They come in no set order.</summary>
    public IReadOnlyList<Repeat> Redated => redated;

    /// <summary>A row with no id gets a key made of its place, which no other row can share.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long[] Stems(int block)
    {
        var ids = blocks[block].Documents;
        var stems = GC.AllocateUninitializedArray<long>(ids.Length);
        for (int row = 0; row < stems.Length; row++)
        {
            stems[row] = ids[row] == 0 ? ((long)block << 32) + row : DocumentKey.Stem(ids[row]);
        }

        return stems;
    }

    private Row RowAt(DeedPlace place)
    {
        var block = blocks[place.Block];
        return new Row(
            place, properties[place.Block][place.Row], block.Documents[place.Row], block.Days[place.Row], block.Prices[place.Row]);
    }

    /// <summary>Marks each run of rows that agree in some respect and are close in date, if they are for several properties.</summary>
    private void MarkSeveral(Row[] rows, Func<Row, long> respect, int mostDays)
    {
        Array.Sort(rows, (one, other) => respect(one) == respect(other) ? one.Day - other.Day : respect(one).CompareTo(respect(other)));
        for (int start = 0, end; start < rows.Length; start = end)
        {
            var (first, isSeveral) = (rows[start], false);
            for (end = start + 1; end < rows.Length && respect(rows[end]) == respect(first) && rows[end].Day - first.Day <= mostDays; end++)
            {
                isSeveral |= rows[end].Property != first.Property;
            }

            for (int i = start; isSeveral && i < end; i++)
            {
                OfSeveral[rows[i].Place.Block][rows[i].Place.Row] = true;
            }
        }
    }

    private void FindRedated(Row[] rows)
    {
        Array.Sort(rows, (one, other) => one.Property != other.Property ? one.Property.CompareTo(other.Property)
            : one.Day != other.Day ? one.Day - other.Day
            : one.Price.CompareTo(other.Price));
        Row? before = null;
        for (int i = 1; i < rows.Length; i++)
        {
            var row = rows[i];
            before = row.Property != rows[i - 1].Property ? null : row.Day > rows[i - 1].Day ? rows[i - 1] : before;
            if (before is not null && (before.Price == row.Price || row.Day - before.Day <= MostDaysToCorrect))
            {
                lock (redated)
                {
                    redated.Add(new Repeat(row.Place, before.Place));
                }
            }
        }
    }

    private sealed record Row(DeedPlace Place, long Property, long Document, int Day, double Price);
}

/// <summary>A row that lists a sale again, and the row that it repeats.</summary>
internal sealed record Repeat(DeedPlace Deed, DeedPlace Original);
