using System.Buffers.Binary;
using System.Security.Cryptography;
using System.Text;

namespace Hpi.Pipeline.Storage;

/// <summary>
/// A SHA-256 that a file or a record carries inside itself, so that one atomic write stores both. It covers the name too, so that
/// sound content under another's name does not pass. In JSON it is the object's first member. In Parquet it lies just before the
/// footer, where no offset points. Other programs can therefore read either as usual.
/// </summary>
internal static class Seal
{
    private const int Length = 74;

    // A Parquet file ends with its footer's length and "PAR1".
    private const int ParquetTail = 8;

    private static ReadOnlySpan<byte> Tag => "\"seal\":\""u8;

    public static byte[] On(string name, ReadOnlySpan<byte> content)
    {
        int at = Offset(content) ?? throw new ArgumentException($"{name} is neither a JSON object nor Parquet.", nameof(content));
        return [.. content[..at], .. Of(name, content[..at], content[at..]), .. content[at..]];
    }

    /// <summary>Whether the bytes are those that were sealed under this name. Null where they are well framed but carry no seal.</summary>
    public static bool? Holds(string name, ReadOnlySpan<byte> stored)
    {
        if (Offset(stored) is not { } offset)
        {
            return false;
        }

        int at = stored[0] == 'P' ? offset - Length : offset;
        return at < 0 || !stored[at..].StartsWith(Tag) ? null
            : at + Length <= stored.Length && stored.Slice(at, Length).SequenceEqual(Of(name, stored[..at], stored[(at + Length)..]));
    }

    /// <summary>Gives the start of a JSON object's first member, or of a Parquet file's footer.</summary>
    private static int? Offset(ReadOnlySpan<byte> bytes) =>
        bytes.StartsWith("{\""u8) ? 1
        : bytes.Length > ParquetTail && bytes.StartsWith("PAR1"u8) && bytes.EndsWith("PAR1"u8)
            && bytes.Length - ParquetTail - (long)BinaryPrimitives.ReadUInt32LittleEndian(bytes[^ParquetTail..]) is > 0 and var footer
            ? (int)footer
            : null;

    private static byte[] Of(string name, ReadOnlySpan<byte> before, ReadOnlySpan<byte> after)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        hash.AppendData(Encoding.UTF8.GetBytes(name + "\n"));
        hash.AppendData(before);
        hash.AppendData(after);
        return [.. Tag, .. Encoding.ASCII.GetBytes(Convert.ToHexStringLower(hash.GetHashAndReset())), .. "\","u8];
    }
}
