using System.Numerics;
using System.Runtime.InteropServices;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;

namespace Hpi.Formats.Stored;

/// <summary>
/// The deeds of a <see cref="DeedParquet"/> file as a <see cref="DeedBlock"/> holds them, with the keys of their ids, so that reading them
/// back is little more than a copy. Features are not held.
/// </summary>
internal static class PackedDeeds
{
    public static void Write(ColumnWriter writer, IReadOnlyList<DeedBlock> blocks)
    {
        writer.Count(blocks.Count);
        foreach (var block in blocks)
        {
            Write(writer, block);
        }
    }

    public static List<DeedBlock> Read(ColumnReader reader, string file, County county)
    {
        var blocks = new List<DeedBlock>();
        for (int count = reader.Count(); blocks.Count < count;)
        {
            blocks.Add(new DeedBlock(file, county, ReadColumns(reader)));
        }

        return blocks;
    }

    private static void Write(ColumnWriter writer, DeedBlock block)
    {
        int rows = block.Count;
        var names = block.NeighborhoodNames().Distinct().Index().ToDictionary(one => one.Item, one => one.Index + 1);
        var keys = block.HasTextIds ? block.IdKeys ??= IdKeys.Of(block) : new IdKeys([], []);
        writer.Count(names.Count);
        names.Keys.ToList().ForEach(writer.Text);
        writer.Integers(names.Count == 0 ? 0 : rows, row => block.NeighborhoodAt(row) is { } name ? names[name] : 0);
        writer.Integers(block.Ids.ToArray());
        writer.Bytes(block.IdText);
        writer.Count(block.HasAddresses ? 1 : 0);
        writer.Integers(keys.Grouped);
        writer.Integers(MemoryMarshal.Cast<ulong, long>(keys.Shapes));
        writer.Integers<int>(block.Days.ToArray());
        writer.Numbers(block.Prices.ToArray());
        writer.Integers(rows, row => block.LineAt(row));
        writer.Integers(MemoryMarshal.Cast<PropertyType, byte>(block.Types));
        writer.Integers(MemoryMarshal.Cast<DeedFacts, ushort>(block.Facts));
        writer.Integers(block.Zips);
        writer.Integers(block.Documents);
        writer.Integers(MemoryMarshal.Cast<float, int>(block.Loans));
        writer.Integers(block.YearsBuilt);
        writer.Integers(block.YearsRenovated);
    }

    private static DeedColumns ReadColumns(ColumnReader reader)
    {
        var names = new string?[reader.Count() + 1];
        for (int number = 1; number < names.Length; number++)
        {
            names[number] = reader.Text();
        }

        return new DeedColumns
        {
            Neighborhoods = Optional<int, int>(reader) is { } numbers ? Array.ConvertAll(numbers, number => names[number]) : null,
            Ids = reader.Integers(),
            IdText = reader.Bytes().ToArray(),
            HasAddresses = reader.Count() == 1,
            IdKeys = (reader.Integers(), Optional<ulong, long>(reader)) is ([_, ..] keys, var shapes) ? new(keys, shapes ?? []) : null,
            Days = Optional<int, int>(reader) ?? [],
            Prices = reader.Numbers(),
            Lines = Optional<int, int>(reader) ?? [],
            Types = Optional<PropertyType, byte>(reader),
            Facts = Optional<DeedFacts, ushort>(reader),
            Zips = Optional<int, int>(reader),
            Documents = Optional<long, long>(reader),
            Loans = Optional<float, int>(reader),
            YearsBuilt = Optional<short, short>(reader),
            YearsRenovated = Optional<short, short>(reader),
        };
    }

    /// <summary>Null for a column that was written with no rows.</summary>
    private static T[]? Optional<T, TBits>(ColumnReader reader)
        where T : unmanaged where TBits : unmanaged, IBinaryInteger<TBits>
    {
        var column = GC.AllocateUninitializedArray<T>(reader.Count());
        reader.Unpack(MemoryMarshal.Cast<T, TBits>(column.AsSpan()));
        return column.Length == 0 ? null : column;
    }
}
