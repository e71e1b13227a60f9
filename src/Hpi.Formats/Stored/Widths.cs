using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hpi.Formats.Stored;

/// <summary>The fast path of packed columns, for values of 1, 2, 4 or 8 bytes. It gives the same bytes as packing them bit by bit.</summary>
internal static class Widths
{
    /// <summary>False for any other number of bits.</summary>
    public static bool TryPack(ReadOnlySpan<long> values, long least, int bits, Span<byte> packed) => BitConverter.IsLittleEndian && bits switch
    {
        8 => Convert(values, (byte)-least, packed),
        16 => Convert(values, (ushort)-least, MemoryMarshal.Cast<byte, ushort>(packed)),
        32 => Convert(values, (uint)-least, MemoryMarshal.Cast<byte, uint>(packed)),
        64 => Convert(values, -least, MemoryMarshal.Cast<byte, long>(packed)),
        _ => false,
    };

    /// <inheritdoc cref="TryPack"/>
    public static bool TryUnpack<T>(ReadOnlySpan<byte> packed, T least, int bits, Span<T> values) where T : IBinaryInteger<T> =>
        BitConverter.IsLittleEndian && bits switch
        {
            8 => Convert(packed, least, values),
            16 => Convert(MemoryMarshal.Cast<byte, ushort>(packed), least, values),
            32 => Convert(MemoryMarshal.Cast<byte, uint>(packed), least, values),
            64 => Convert(MemoryMarshal.Cast<byte, long>(packed), least, values),
            _ => false,
        };

    /// <summary>Gives each value another width, and adds an offset to it. Both wrap around. It always returns true.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool Convert<TFrom, TTo>(ReadOnlySpan<TFrom> values, TTo offset, Span<TTo> target)
        where TFrom : IBinaryInteger<TFrom> where TTo : IBinaryInteger<TTo>
    {
        target = target[..values.Length];
        for (int i = 0; i < values.Length; i++)
        {
            target[i] = TTo.CreateTruncating(values[i]) + offset;
        }

        return true;
    }
}
