using System.Buffers.Text;
using System.IO.Hashing;

namespace Hpi.Core.Deeds;

/// <summary>
/// The id of a single sale that names no property: the vague id of its whole row, with its line in place of the postal code. Like rows
/// of one file are then different sales, and screening can find a row again in another file.
/// </summary>
internal static class RowIds
{
    private const int LineDigits = 7;
    private const int LineStart = Addresses.IdLength - 1 - LineDigits;

    public static void Write(ReadOnlySpan<byte> row, int day, double price, int line, Span<byte> id)
    {
        Addresses.WriteVagueId(row, day, price, id);
        Utf8Formatter.TryFormat(line & ((1 << (4 * LineDigits)) - 1), id[LineStart..], out _, new('x', LineDigits));
    }

    /// <summary>A key that like rows share, whatever their lines. Null for any other kind of id.</summary>
    public static long? KeyOfRow(PropertyId id) =>
        id.IsAddress() && !id.IsExactAddress() && id.Text.Length == Addresses.IdLength && char.IsAsciiHexDigit((char)id.Text[LineStart])
            ? (long)XxHash3.HashToUInt64(id.Text[..LineStart])
            : null;
}
