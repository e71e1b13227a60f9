using System.Globalization;

namespace Hpi.Formats.Tables;

/// <summary>Writes a number as the format <c>F6</c> does, several times as fast. A nation's release has ten million of them.</summary>
internal static class SixDecimals
{
    public const int Room = 16;

    public static string Of(double number) => new(Of(number, stackalloc char[Room]));

    /// <param name="text">Room that most numbers are written to.</param>
    public static ReadOnlySpan<char> Of(double number, Span<char> text)
    {
        // Below the limit, the product is within a ten-thousandth of the exact one. So it rounds the same way, unless it is near a half.
        double scaled = Math.Abs(number) * 1e6, rounded = Math.Round(scaled);
        if (!(scaled is >= 1 and < 1e11 && Math.Abs(scaled - rounded) < 0.499))
        {
            return number.ToString("F6", CultureInfo.InvariantCulture);
        }

        int at = text.Length;
        for (ulong rest = (ulong)rounded; rest > 0 || at > text.Length - 8; rest /= 10)
        {
            if (at == text.Length - 6)
            {
                text[--at] = '.';
            }

            text[--at] = (char)('0' + (rest % 10));
        }

        if (number < 0)
        {
            text[--at] = '-';
        }

        return text[at..];
    }
}
