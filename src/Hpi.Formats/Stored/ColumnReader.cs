using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Hpi.Formats.Stored;

/// <summary>Reads what a <see cref="ColumnWriter"/> wrote. The bytes must have passed their check.</summary>
internal sealed class ColumnReader(ReadOnlyMemory<byte> bytes)
{
    private ReadOnlyMemory<byte> rest = bytes;

    public bool IsAtEnd => rest.IsEmpty;

    public int Count() => BinaryPrimitives.ReadInt32LittleEndian(Take(sizeof(int)).Span);

    public ReadOnlyMemory<byte> Bytes() => Take(Count());

    public string Text() => Encoding.UTF8.GetString(Bytes().Span);

    public long[] Integers()
    {
        var values = GC.AllocateUninitializedArray<long>(Count());
        Unpack(values.AsSpan());
        return values;
    }

    public double[] Numbers()
    {
        bool areWhole = Take(1).Span[0] != 0;
        var numbers = GC.AllocateUninitializedArray<double>(Count());
        Numbers(numbers, areWhole);
        return numbers;
    }

    /// <summary>Reads a column into the start of some free room, and gives that part. The rest stays free.</summary>
    public Span<long> Integers(scoped ref Span<long> free)
    {
        var values = free[..Count()];
        free = free[values.Length..];
        Unpack(values);
        return values;
    }

    /// <inheritdoc cref="Integers(ref Span{long})"/>
    public Span<double> Numbers(scoped ref Span<long> free)
    {
        bool areWhole = Take(1).Span[0] != 0;
        var numbers = MemoryMarshal.Cast<long, double>(free[..Count()]);
        free = free[numbers.Length..];
        Numbers(numbers, areWhole);
        return numbers;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Numbers(Span<double> numbers, bool areWhole)
    {
        var values = MemoryMarshal.Cast<double, long>(numbers);
        Unpack(values);
        for (int row = 0; areWhole && row < values.Length; row++)
        {
            values[row] = BitConverter.DoubleToInt64Bits(values[row]);
        }
    }

    /// <summary>Reads a column whose <see cref="Count"/> was just read, into a type that holds its values.</summary>
    public void Unpack<T>(Span<T> values) where T : IBinaryInteger<T>
    {
        var head = Take(sizeof(long) + 1).Span;
        var (least, bits) = (T.CreateTruncating(BinaryPrimitives.ReadInt64LittleEndian(head)), head[^1]);
        var packed = Take((int)(((long)values.Length * bits + 7) / 8)).Span;
        if (bits == 0)
        {
            values.Fill(least);
        }
        else if (Widths.IsWhole(bits))
        {
            Widths.Unpack(packed, least, bits, values);
        }
        else
        {
            UnpackBits(packed, least, bits, values);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UnpackBits<T>(ReadOnlySpan<byte> packed, T least, int bits, Span<T> values) where T : IBinaryInteger<T>
    {
        var (mask, row, bit) = (ulong.MaxValue >> (64 - bits), 0, 0L);
        for (; (bit >> 3) + sizeof(long) <= packed.Length && row < values.Length; row++, bit += bits)
        {
            ulong whole = BinaryPrimitives.ReadUInt64LittleEndian(packed[(int)(bit >> 3)..]);
            values[row] = least + T.CreateTruncating((whole >> (int)(bit & 7)) & mask);
        }

        // The last values lie in under a word.
        Span<byte> word = stackalloc byte[sizeof(long)];
        for (; row < values.Length; row++, bit += bits)
        {
            packed[(int)(bit >> 3)..].CopyTo(word);
            values[row] = least + T.CreateTruncating((BinaryPrimitives.ReadUInt64LittleEndian(word) >> (int)(bit & 7)) & mask);
        }
    }

    private ReadOnlyMemory<byte> Take(int length)
    {
        (var taken, rest) = (rest[..length], rest[length..]);
        return taken;
    }
}
