using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hpi.Formats.Stored;

/// <summary>The fast path of packed columns, for values of 1, 2, 4 or 8 bytes. It gives the bytes that packing bit by bit would.</summary>
internal static class Widths
{
    public static bool IsWhole(int bits) => BitConverter.IsLittleEndian && bits is 8 or 16 or 32 or 64;

    public static void Pack(ReadOnlySpan<long> values, long least, int bits, Span<byte> packed)
    {
        switch (bits)
        {
            case 8:
                Convert(values, (byte)-least, packed);
                break;
            case 16:
                Convert(values, (ushort)-least, MemoryMarshal.Cast<byte, ushort>(packed));
                break;
            case 32:
                Convert(values, (uint)-least, MemoryMarshal.Cast<byte, uint>(packed));
                break;
            default:
                Convert(values, -least, MemoryMarshal.Cast<byte, long>(packed));
                break;
        }
    }

    public static void Unpack<T>(ReadOnlySpan<byte> packed, T least, int bits, Span<T> values) where T : IBinaryInteger<T>
    {
        switch (bits)
        {
            case 8:
                Convert(packed, least, values);
                break;
            case 16:
                Convert(MemoryMarshal.Cast<byte, ushort>(packed), least, values);
                break;
            case 32:
                Convert(MemoryMarshal.Cast<byte, uint>(packed), least, values);
                break;
            default:
                Convert(MemoryMarshal.Cast<byte, long>(packed), least, values);
                break;
        }
    }

    /// <summary>Gives each value another width, and adds an offset to it. Both wrap around.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> values, TTo offset, Span<TTo> target)
        where TFrom : IBinaryInteger<TFrom> where TTo : IBinaryInteger<TTo>
    {
        target = target[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            target[i] = TTo.CreateTruncating(values[i]) + offset;
        }
    }
}
