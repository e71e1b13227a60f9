using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using Hpi.Core;

namespace Hpi.Formats.Tables;

/// <summary>The files inside gzip and zip archives, unpacked as they are read and never onto disk.</summary>
internal static class Archives
{
    private const int LargestInMemory = 1 << 30;

    public static InputFile Gunzipped(InputFile file, ReadLimits limits) =>
        file with { Open = () => new PieceStream(Gunzip(file, limits)) };

    /// <summary>A zip file's entries by name, less folders and what an operating system leaves behind.</summary>
    public static IReadOnlyList<InputFile> Entries(InputFile file, ReadLimits limits)
    {
        using var stream = file.Open();
        using var zip = new ZipArchive(stream);
        limits.CheckUnpacked(file.Name, stream.Length, zip.Entries.Sum(entry => entry.Length));
        static bool IsData(ZipArchiveEntry entry) =>
            entry.Name is [not ('.' or '~'), ..] && !entry.FullName.StartsWith("__MACOSX", StringComparison.Ordinal);
        return [.. zip.Entries.Index().Where(found => IsData(found.Item))
            .Select(found => new InputFile($"{file.Name}/{found.Item.FullName}", () => new PieceStream(Unzip(file, found.Index))))
            .OrderBy(entry => entry.Name, StringComparer.Ordinal)];
    }

    /// <summary>
    /// Holds each part of a workbook to its checksum, which neither of its readers does. A changed digit is still well-formed XML.
    /// </summary>
    public static InputFile CheckedWorkbook(InputFile file) => Containers.Guarded(file.Name, "workbook", () =>
    {
        using var zip = new ZipArchive(file.Open());
        foreach (var entry in zip.Entries)
        {
            using var part = new PieceStream(CheckedPieces(entry, file.Name, "workbook"));
            part.CopyTo(Stream.Null);
        }

        return file;
    });

    /// <summary>The same file with a seekable stream. A file inside an archive is copied into memory to get one.</summary>
    public static InputFile Seekable(InputFile file)
    {
        using var stream = file.Open();
        if (stream.CanSeek)
        {
            return file;
        }

        using var copy = new MemoryStream();
        var buffer = new byte[1 << 16];
        while (stream.Read(buffer) is > 0 and int read)
        {
            if (copy.Length + read > LargestInMemory)
            {
                throw new InputException("over-limit",
                    $"{file.Name}: a workbook, Parquet or zip file inside an archive may take at most 1 GiB.", "Unpack it first.");
            }

            copy.Write(buffer, 0, read);
        }

        return InputFile.InMemory(file.Name, copy.ToArray());
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Gunzip(InputFile file, ReadLimits limits)
    {
        using var packed = Seekable(file).Open();
        using var gzip = new GZipStream(packed, CompressionMode.Decompress);
        long length = 0;
        foreach (var piece in Pieces(gzip, file.Name, "gzip file"))
        {
            limits.CheckUnpacked(file.Name, packed.Position, length += piece.Length);
            yield return piece;
        }

        // GZipStream does not notice that a download was cut short. A complete gzip file ends with its unpacked length, so that is checked.
        var trailer = new byte[sizeof(uint)];
        packed.Position = Math.Max(0, packed.Length - trailer.Length);
        packed.ReadAtLeast(trailer, trailer.Length, throwOnEndOfStream: false);
        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(trailer);
        if (stated != (uint)length && !EndsWithWholeMember(packed, stated))
        {
            throw Containers.Damaged(file.Name, "gzip file");
        }
    }

    /// <summary>A gzip file may be several members end to end, and the length that it states is then that of the last member.</summary>
    private static bool EndsWithWholeMember(Stream packed, uint stated)
    {
        var window = new byte[1 << 16];
        for (long end = packed.Length; end > 3; end -= window.Length - 3)
        {
            long start = packed.Position = Math.Max(0, end - window.Length);
            int length = (int)(end - start);
            packed.ReadExactly(window, 0, length);
            while ((length = window.AsSpan(0, length).LastIndexOf((ReadOnlySpan<byte>)[0x1F, 0x8B, 8])) >= 0)
            {
                packed.Position = start + length;
                if (UnpackedLength(packed) is { } last)
                {
                    return (uint)last == stated;
                }
            }
        }

        return false;
    }

    private static long? UnpackedLength(Stream packed)
    {
        try
        {
            using var gzip = new GZipStream(packed, CompressionMode.Decompress, leaveOpen: true);
            return Pieces(gzip, "", "").Sum(piece => (long)piece.Length);
        }
        catch (InputException)
        {
            // The three bytes that start a member also turn up by chance inside one.
            return null;
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Unzip(InputFile file, int index)
    {
        using var zip = new ZipArchive(file.Open());
        foreach (var piece in CheckedPieces(zip.Entries[index], file.Name, "zip file"))
        {
            yield return piece;
        }
    }

    /// <summary>An entry's bytes. After the last, it throws unless they have the checksum that the archive states.</summary>
    private static IEnumerable<ReadOnlyMemory<byte>> CheckedPieces(ZipArchiveEntry entry, string name, string kind)
    {
        using var stream = entry.IsEncrypted ? throw Containers.Damaged(name, kind) : Containers.Guarded(name, kind, entry.Open);
        var checksum = new Crc32();
        foreach (var piece in Pieces(stream, name, kind))
        {
            checksum.Append(piece.Span);
            yield return piece;
        }

        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
        {
            throw Containers.Damaged(name, kind);
        }
    }

    private static IEnumerable<ReadOnlyMemory<byte>> Pieces(Stream stream, string name, string kind)
    {
        var buffer = new byte[1 << 16];
        while (Containers.Guarded(name, kind, () => stream.Read(buffer)) is > 0 and int read)
        {
            yield return buffer.AsMemory(0, read);
        }
    }
}
