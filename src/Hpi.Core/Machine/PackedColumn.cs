global using AmountColumn = Hpi.Core.Machine.PackedColumn<double, int, Hpi.Core.Machine.WholeAmounts>;
global using IntColumn = Hpi.Core.Machine.PackedColumn<int, ushort, Hpi.Core.Machine.NearInts>;
global using LongColumn = Hpi.Core.Machine.PackedColumn<long, uint, Hpi.Core.Machine.NearLongs>;

using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hpi.Core.Machine;

/// <summary>A column of numbers, which is held in half the bytes where that changes none of them.</summary>
/// <typeparam name="TPacking">Turns a value into a <typeparamref name="THalf"/>, and back.</typeparam>
internal readonly struct PackedColumn<T, THalf, TPacking>
    where T : unmanaged where THalf : unmanaged where TPacking : struct, IPacking<T, THalf>
{
    // Only one of the two arrays is there.
    private readonly T[]? values;
    private readonly THalf[]? halves;
    private readonly int start;
    private readonly T origin;

    /// <summary>The values as they are, with no copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PackedColumn(ArraySegment<T> plain) => (values, start, Length) = (plain.Array, plain.Offset, plain.Count);

    private PackedColumn(ArraySegment<THalf> packed, T origin) =>
        (halves, start, Length, this.origin) = (packed.Array, packed.Offset, packed.Count, origin);

    public int Length { get; }

    public T this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => halves is null ? new Span<T>(values, start, Length)[row] : TPacking.Unpack(halves.AsSpan(start, Length)[row], origin);
    }

    public static implicit operator PackedColumn<T, THalf, TPacking>(T[] plain) => new(plain);

    /// <summary>A copy of some values, which is packed if they allow it.</summary>
    public static PackedColumn<T, THalf, TPacking> Of(ReadOnlySpan<T> values, Arena<THalf> forPacked, Arena<T> forPlain)
    {
        if (TPacking.OriginOf(values) is not { } origin)
        {
            var copy = forPlain.Take(values.Length);
            values.CopyTo(copy);
            return new(copy);
        }

        var packed = forPacked.Take(values.Length);
        TPacking.Pack(values, origin, packed);
        return new(packed, origin);
    }

    /// <summary>Whether the two are the same memory, so that rearranging one rearranges the other.</summary>
    public bool IsSameAs(PackedColumn<T, THalf, TPacking> other) =>
        values == other.values && halves == other.halves && start == other.start;

    /// <summary>Fills a span with the values from a row on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void CopyTo(Span<T> target, int fromRow = 0)
    {
        if (halves is null)
        {
            values.AsSpan(start, Length).Slice(fromRow, target.Length).CopyTo(target);
        }
        else
        {
            TPacking.Unpack(halves.AsSpan(start, Length).Slice(fromRow, target.Length), origin, target);
        }
    }

    /// <summary>Some rows side by side: in place, or in some room if they are packed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<T> Rows(int from, int to, Span<T> room)
    {
        if (halves is null)
        {
            return values.AsSpan(start, Length)[from..to];
        }

        CopyTo(room[..(to - from)], from);
        return room[..(to - from)];
    }

    /// <summary>The values side by side, for a loop over them all.</summary>
    public Scratch<T> Unpacked()
    {
        var all = new Scratch<T>(Length);
        CopyTo(all.Span);
        return all;
    }

    public T[] ToArray()
    {
        var all = new T[Length];
        CopyTo(all);
        return all;
    }

    /// <summary>Asks for some rows before they are needed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(int from, int to) => Prefetch.All<byte>(halves is null
        ? MemoryMarshal.AsBytes(values.AsSpan(start + from, to - from))
        : MemoryMarshal.AsBytes(halves.AsSpan(start + from, to - from)));

    public void Rearrange(Permutation rows)
    {
        if (halves is null)
        {
            rows.Apply(values.AsSpan(start, Length));
        }
        else
        {
            rows.Apply(halves.AsSpan(start, Length));
        }
    }
}
