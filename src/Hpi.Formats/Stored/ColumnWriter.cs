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
internal sealed class ColumnWriter(int capacity = 256)
{
    /// <summary>A value of up to so many bits lies within eight bytes wherever it starts. A wider one gets all 64.</summary>
    public const int MostPackedBits = 56;

    private readonly ArrayBufferWriter<byte> bytes = new(capacity);

    public ReadOnlyMemory<byte> Written => bytes.WrittenMemory;

    public void Count(int count)
    {
        BinaryPrimitives.WriteInt32LittleEndian(bytes.GetSpan(sizeof(int)), count);
        bytes.Advance(sizeof(int));
    }

    public void Bytes(ReadOnlySpan<byte> value)
    {
        Count(value.Length);
        bytes.Write(value);
    }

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

        bytes.Write([areWhole ? (byte)1 : (byte)0]);
        Integers(areWhole ? values : MemoryMarshal.Cast<double, long>(numbers));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integers(ReadOnlySpan<long> values)
    {
        var (least, most) = values.IsEmpty ? (0L, 0L) : Arrays.RangeOf(values);
        int bits = 64 - BitOperations.LeadingZeroCount((ulong)(most - least)) is var needed and <= MostPackedBits ? needed : 64;
        int length = (int)(((long)values.Length * bits + 7) / 8);
        Count(values.Length);
        var head = bytes.GetSpan(sizeof(long) + 1 + length + sizeof(long));
        BinaryPrimitives.WriteInt64LittleEndian(head, least);
        head[sizeof(long)] = (byte)bits;
        Pack(values, least, bits, head[(sizeof(long) + 1)..]);
        bytes.Advance(sizeof(long) + 1 + length);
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
