using System.Buffers;
using System.IO.Hashing;
using System.Text;
using Hpi.Formats.Stored;

namespace Hpi.Pipeline.Storage;

/// <summary>
/// Keeps what only saves time. Each file has one place, which the next state of its county takes over, so the cache does not grow from
/// release to release. A file that is missing, damaged or of another state is passed over, and its reader does the work again.
/// </summary>
/// <remarks>
/// A file is its state, its columns, and a checksum of those and its name. A release reads the whole cache, and nothing is ever proved by
/// it, so the checksum is XXH128, which finds damage as surely as a <see cref="Seal"/> in a tenth of the time.
/// </remarks>
internal static class Cache
{
    private const int ChecksumLength = 16;

    /// <param name="state">Names all that the content depends on.</param>
    public static async Task Keep(this IStore store, string path, string state, int capacity, Action<ColumnWriter> write)
    {
        using var columns = new ColumnWriter(capacity + 256) { InWholeBytes = true };
        columns.Text(state);
        write(columns);
        columns.Append(Checksum(path, columns.Written.Span));
        await store.Write(path, columns.Written.AsStream());
    }

    /// <summary>Null unless the file is there, sound and of the state that is asked for.</summary>
    public static async Task<Recalled?> Recall(this IStore store, string path, string state)
    {
        await using var stream = await store.Open(path);
        if (stream is null)
        {
            return null;
        }

        byte[] room = ArrayPool<byte>.Shared.Rent((int)stream.Length);
        var bytes = room.AsMemory(0, await stream.Fill(room.AsMemory(0, (int)stream.Length)));
        return Holds(path, bytes.Span) && new ColumnReader(bytes[..^ChecksumLength]) is var columns && columns.Text() == state
            ? new Recalled(columns, room)
            : null;
    }

    /// <summary>Whether the bytes are those that were kept under this name.</summary>
    public static bool Holds(string path, ReadOnlySpan<byte> stored) =>
        stored.Length > ChecksumLength && stored[^ChecksumLength..].SequenceEqual(Checksum(path, stored[..^ChecksumLength]));

    private static byte[] Checksum(string path, ReadOnlySpan<byte> content) =>
        XxHash128.Hash(content, seed: (long)XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(path)));
}

/// <summary>A file of the <see cref="Cache"/>, in memory that is borrowed until it is disposed of.</summary>
internal sealed class Recalled(ColumnReader columns, byte[] room) : IDisposable
{
    public ColumnReader Columns => columns;

    public void Dispose() => ArrayPool<byte>.Shared.Return(room);
}
