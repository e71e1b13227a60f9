using System.IO.Hashing;
using System.Runtime.CompilerServices;

namespace Hpi.Core.Deeds;

/// <summary>A parcel id reduced to the keys by which two spellings of it are compared. A group is a run between punctuation.</summary>
/// <param name="Grouped">A key of its groups, each less its leading zeros: the same for 5-0391 and 05.391.</param>
/// <param name="Joined">A key of its letters and digits run together, less leading zeros: the same for 1-23, 12-3 and 0123.</param>
/// <param name="Cuts">A bit for each place at which punctuation cuts it, counted from the right.</param>
/// <param name="Length">The number of its letters and digits, less leading zeros.</param>
internal readonly record struct ParcelSpelling(long Grouped, long Joined, ulong Cuts, int Length)
{
    private const int Longest = 128;
    private const int MostDigits = 18;
    private const byte Punctuation = 0;

    /// <summary>Each byte in upper case, or the mark of punctuation. Every byte beyond ASCII counts as a letter.</summary>
    private static readonly byte[] Folded = FoldedBytes();

    public static ParcelSpelling Of(PropertyId id)
    {
        long grouped = GroupedKey(id, out ulong cuts);
        var (joined, length) = IsOpaque(id.Text) ? (grouped, 0) : JoinedKey(id.Text);
        return new ParcelSpelling(grouped, joined, cuts, length);
    }

    /// <summary>Only the key of the groups and the cuts, which are all that most counties need of an id.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    public static long GroupedKey(PropertyId id, out ulong cuts)
    {
        var text = id.Text;
        cuts = 0;
        if (IsOpaque(text))
        {
            return text.IsEmpty ? id.Number : Hash(text);
        }

        Span<byte> grouped = stackalloc byte[Longest];
        var (folded, length, places, keeps) = (Folded, 0, 0UL, 0);
        bool hasStarted = false, isAtBreak = false;
        for (int at = 0; at < text.Length; at++)
        {
            byte next = folded[text[at]];
            if (next == Punctuation)
            {
                isAtBreak = hasStarted;
                continue;
            }

            if (isAtBreak)
            {
                // Zeros after an id's only point are decimal places, and count: lot 12.01 is not lot 12.1.
                keeps = text[at - 1] == '.' && text.Count((byte)'.') == 1 ? 1 : 0;
                grouped[length++] = (byte)'-';
                places |= 1;
            }

            // A leading zero is written over. The processor could not predict a test for it.
            (hasStarted, isAtBreak) = (true, false);
            places <<= 1;
            keeps |= next != '0' ? 1 : 0;
            grouped[length] = next;
            length += keeps;
        }

        cuts = places;
        return places == 0 ? JoinedKey(text).Key : Hash(grouped[..length]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    [SkipLocalsInit]
    private static (long Key, int Length) JoinedKey(ReadOnlySpan<byte> text)
    {
        Span<byte> joined = stackalloc byte[Longest];
        var (folded, length) = (Folded, 0);
        foreach (byte next in text)
        {
            joined[length] = folded[next];
            length += folded[next] != Punctuation && (length > 0 || next != '0') ? 1 : 0;
        }

        return (Key(joined[..length]), length);
    }

    /// <summary>Whether an id is compared as it stands: a number, an address, or text too long to be a parcel's.</summary>
    private static bool IsOpaque(ReadOnlySpan<byte> text) => text.IsEmpty || text[0] == Addresses.Mark || text.Length > Longest;

    private static byte[] FoldedBytes()
    {
        var folded = new byte[256];
        for (char next = '\0'; next < folded.Length; next++)
        {
            folded[next] = !char.IsAscii(next) ? (byte)next
                : char.IsAsciiLetterOrDigit(next) ? (byte)char.ToUpperInvariant(next) : Punctuation;
        }

        return folded;
    }

    private static long Hash(ReadOnlySpan<byte> text) => (long)XxHash3.HashToUInt64(text) | long.MinValue;

    /// <summary>
    /// An id of digits alone has its number as its key, so that it matches the same id where a file holds it as a number.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static long Key(ReadOnlySpan<byte> text)
    {
        if (text.Length > MostDigits)
        {
            return Hash(text);
        }

        long number = 0;
        foreach (byte digit in text)
        {
            if (digit > '9')
            {
                return Hash(text);
            }

            number = (number * 10) + digit - '0';
        }

        return number;
    }
}
