using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Hpi.Core.Machine;

namespace Hpi.Formats.Stored;

/// <summary>
/// Packs columns of numbers exactly, for what a store writes in bulk and only hpi reads. A column is its length, its least value, and
/// each value's excess over that in as few bits as the largest needs. <see cref="ColumnReader"/> reads them back in the same order.
/// </summary>
internal sealed class ColumnWriter(int capacity = 256) : IDisposable
{
    /// <summary>A value of up to so many bits lies within eight bytes wherever it starts. A wider one gets all 64.</summary>
    public const int MostPackedBits = 56;

    private byte[] bytes = ArrayPool<byte>.Shared.Rent(capacity);
    private int length;

    /// <summary>Whether each value takes 1, 2, 4 or 8 bytes, which is longer, and several times as quick to write and to read.</summary>
    public bool InWholeBytes { get; init; }

    /// <summary>It is in borrowed memory, and lasts until the writer is used again or disposed of.</summary>
    public ReadOnlyMemory<byte> Written => bytes.AsMemory(0, length);

    public void Count(int count) => BinaryPrimitives.WriteInt32LittleEndian(Take(sizeof(int)), count);

    public void Bytes(ReadOnlySpan<byte> value)
    {
        Count(value.Length);
        Append(value);
    }

    /// <summary>Writes some columns so that a reader gets them as <see cref="ColumnReader.Bytes"/>, and may pass over them.</summary>
    public void Nested(Action<ColumnWriter> write)
    {
        Count(0);
        int start = length;
        write(this);
        BinaryPrimitives.WriteInt32LittleEndian(bytes.AsSpan(start - sizeof(int)), length - start);
    }

    /// <summary>Adds bytes whose length the reader knows.</summary>
    public void Append(ReadOnlySpan<byte> value) => value.CopyTo(Take(value.Length));

    public void Text(string text) => Bytes(Encoding.UTF8.GetBytes(text));

    public void Integers(int rows, Func<int, long> valueAt)
    {
        using var room = new Scratch<long>(rows);
        var values = room.Span;
        for (int row = 0; row < rows; row++)
        {
            values[row] = valueAt(row);
        }

        Integers(values);
    }

    /// <summary>Writes whole numbers, as prices mostly are, as such. Any others are written by their bits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Numbers(ReadOnlySpan<double> numbers)
    {
        using var room = new Scratch<long>(numbers.Length);
        var values = room.Span;
        bool areWhole = true;
        for (int row = 0; row < numbers.Length && areWhole; row++)
        {
            values[row] = double.ConvertToIntegerNative<long>(numbers[row]);
            areWhole = BitConverter.DoubleToInt64Bits(values[row]) == BitConverter.DoubleToInt64Bits(numbers[row]);
        }

        Append([areWhole ? (byte)1 : (byte)0]);
        Integers(areWhole ? values : MemoryMarshal.Cast<double, long>(numbers));
    }

    public void Integers<T>(ReadOnlySpan<T> values) where T : unmanaged, IBinaryInteger<T>
    {
        using var room = new Scratch<long>(values.Length);
        Widths.Convert(values, 0L, room.Span);
        Integers(room.Span);
    }

    public void Integers(ReadOnlySpan<long> values)
    {
        var (least, most) = values.IsEmpty ? (0L, 0L) : Arrays.RangeOf(values);
        int bits = 64 - BitOperations.LeadingZeroCount((ulong)(most - least)) is var needed and <= MostPackedBits ? needed : 64;
        bits = InWholeBytes && bits > 0 ? Math.Max(8, (int)BitOperations.RoundUpToPowerOf2((uint)bits)) : bits;
        Count(values.Length);
        BinaryPrimitives.WriteInt64LittleEndian(Take(sizeof(long)), least);
        Append([(byte)bits]);

        // Eight bytes more are taken than are kept, for the last word that is written.
        var packed = Take((int)(((long)values.Length * bits + 7) / 8) + sizeof(long));
        length -= sizeof(long);
        if (Widths.IsWhole(bits))
        {
            Widths.Pack(values, least, bits, packed);
        }
        else
        {
            Pack(values, least, bits, packed);
        }
    }

    public void Dispose() => ArrayPool<byte>.Shared.Return(bytes);

    private Span<byte> Take(int count)
    {
        if (count > bytes.Length - length)
        {
            byte[] longer = ArrayPool<byte>.Shared.Rent(Math.Max(checked(length + count), (int)Math.Min(2L * length, Array.MaxLength)));
            Written.CopyTo(longer);
            ArrayPool<byte>.Shared.Return(bytes);
            bytes = longer;
        }

        length += count;
        return bytes.AsSpan(length - count, count);
    }

    /// <param name="target">It has eight bytes to spare, since each value is written as a whole word.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Pack(ReadOnlySpan<long> values, long least, int bits, Span<byte> target)
    {
        var (pending, used, at) = (0UL, 0, 0);
        foreach (long value in bits == 0 ? [] : values)
        {
            pending |= (ulong)(value - least) << used;
            BinaryPrimitives.WriteUInt64LittleEndian(target[at..], pending);
            used += bits;
            (at, pending, used) = (at + (used >> 3), bits == 64 ? 0 : pending >> (used & ~7), used & 7);
        }
    }
}
