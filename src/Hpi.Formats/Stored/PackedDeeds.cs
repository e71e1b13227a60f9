using System.Buffers;
using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Machine;

namespace Hpi.Formats.Stored;

/// <summary>
/// The deeds of a <see cref="DeedParquet"/> file as packed columns, which read back several times as fast. Features are not held.
/// </summary>
internal static class PackedDeeds
{
    private const int Columns = 13;

    public static ReadOnlyMemory<byte> Write(IReadOnlyList<DeedBlock> blocks)
    {
        var writer = new ColumnWriter(256 + (48 * Math.Min(blocks.Sum(block => block.Count), 1 << 20)));
        foreach (var block in blocks)
        {
            Write(writer, block);
        }

        return writer.Written;
    }

    public static List<DeedBlock> Read(ReadOnlyMemory<byte> bytes, string file, County county)
    {
        var (reader, blocks) = (new ColumnReader(bytes), new List<DeedBlock>());
        while (!reader.IsAtEnd)
        {
            blocks.Add(ReadBlock(reader, file, county));
        }

        return blocks;
    }

    private static void Write(ColumnWriter writer, DeedBlock block)
    {
        int rows = block.Count;
        var text = new ArrayBufferWriter<byte>();
        var names = block.NeighborhoodNames().Distinct().Index().ToDictionary(one => one.Item, one => one.Index + 1);
        for (int row = 0; row < rows; row++)
        {
            text.Write(block.PropertyAt(row).Text);
        }

        writer.Count(rows);
        writer.Bytes(text.WrittenSpan);
        writer.Count(names.Count);
        names.Keys.ToList().ForEach(writer.Text);
        writer.Integers(rows, row => block.PropertyAt(row).Text.Length);
        writer.Integers(rows, row => block.PropertyAt(row).Number);
        writer.Integers(rows, row => block.DayAt(row));
        writer.Numbers(Arrays.Of(rows, block.PriceAt));
        writer.Integers(rows, row => block.LineAt(row));
        writer.Integers(rows, row => (long)block.TypeAt(row));
        writer.Integers(rows, row => (long)block.FactsAt(row));
        writer.Integers(rows, row => block.ZipAt(row));
        writer.Integers(rows, row => block.NeighborhoodAt(row) is { } name ? names[name] : 0);
        writer.Integers(rows, row => block.Documents.IsEmpty ? 0 : block.Documents[row]);
        writer.Integers(rows, row => block.Loans.IsEmpty ? 0 : BitConverter.SingleToInt32Bits(block.Loans[row]));
        writer.Integers(rows, row => block.YearBuiltAt(row));
        writer.Integers(rows, row => block.YearRenovatedAt(row));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static DeedBlock ReadBlock(ColumnReader reader, string file, County county)
    {
        int rows = reader.Count();
        var text = reader.Bytes().Span;
        var names = new string?[reader.Count() + 1];
        for (int number = 1; number < names.Length; number++)
        {
            names[number] = reader.Text();
        }

        using var room = new Scratch<long>(Columns * rows);
        var free = room.Span;
        Span<long> lengths = reader.Integers(ref free), numbers = reader.Integers(ref free), days = reader.Integers(ref free);
        var prices = reader.Numbers(ref free);
        Span<long> lines = reader.Integers(ref free), types = reader.Integers(ref free), facts = reader.Integers(ref free);
        Span<long> zips = reader.Integers(ref free), neighborhoods = reader.Integers(ref free);
        Span<long> documents = reader.Integers(ref free), loans = reader.Integers(ref free);
        Span<long> built = reader.Integers(ref free), renovated = reader.Integers(ref free);
        var block = new DeedBlock(file, rows);
        for (int row = 0, at = 0; row < rows; at += (int)lengths[row++])
        {
            block.Add(new Deed
            {
                County = county,
                Property = lengths[row] == 0 ? new PropertyId(numbers[row]) : new PropertyId(text.Slice(at, (int)lengths[row])),
                Date = DateOnly.FromDayNumber((int)days[row]),
                Price = prices[row],
                Line = (int)lines[row],
                Type = (PropertyType)types[row],
                Facts = (DeedFacts)facts[row],
                Zip = (int)zips[row],
                Neighborhood = names[neighborhoods[row]],
                Document = documents[row],
                Loan = BitConverter.Int32BitsToSingle((int)loans[row]),
                YearBuilt = (int)built[row],
                YearRenovated = (int)renovated[row],
            });
        }

        return block;
    }
}
