using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using System.Text.Json;
using Hpi.Formats;
using Hpi.Formats.Stored;

namespace Hpi.Pipeline.Storage;

/// <summary>
/// Reads and writes a store's files, and holds each to its hash as it is read. The hash is in the file's name, in its
/// <see cref="Seal"/> or, for a release's files, in the release's record. Whatever fails throws <see cref="DamageException"/>.
/// </summary>
internal static class StoreFiles
{
    /// <summary>The layout of a store's files and records. It rises whenever an older hpi could misread them.</summary>
    public const int FormatVersion = 2;

    public const string FormatPath = "format.json";

    /// <summary>
    /// Opens a file of any length that the store's own records say is there. A compressed one gives its text, and cannot seek.
    /// </summary>
    /// <param name="sha256">The file's hash, where its name does not give it.</param>
    public static async Task<Stream> OpenExisting(this IStore store, string path, string? sha256 = null)
    {
        var stream = await store.Open(path) ?? throw new DamageException(Damage.Lost(path));
        try
        {
            if ((sha256 ?? Paths.HashIn(path)) is { } expected)
            {
                if (!(await HashOf(stream, Paths.IsCompressed(path))).StartsWith(expected, StringComparison.Ordinal))
                {
                    throw new DamageException(Damage.Altered(path));
                }

                stream.Position = 0;
            }

            return Paths.IsCompressed(path) ? new GZipStream(stream, CompressionMode.Decompress) : stream;
        }
        catch
        {
            await stream.DisposeAsync();
            throw;
        }
    }

    /// <summary>A small file's bytes in one request, for a reader that seeks.</summary>
    public static async Task<MemoryStream> Fetch(this IStore store, string path) =>
        (await store.Find(path))?.Bytes ?? throw new DamageException(Damage.Lost(path));

    /// <summary>A stored file as the readers take one. They are synchronous, so opening it blocks. It is checked the first time.</summary>
    /// <param name="sha256">The file's hash, where its name does not give it.</param>
    /// <param name="isChecked">Whether the caller has only just hashed these bytes, so that a long file need not be hashed again.</param>
    public static InputFile AsInput(this IStore store, string path, string name, string? sha256 = null, bool isChecked = false)
    {
        async Task<Stream> Open()
        {
            var stream = (isChecked ? await store.Open(path) : null) ?? await store.OpenExisting(path, sha256);
            isChecked = stream.CanSeek;
            if (stream.CanSeek)
            {
                return stream;
            }

            await using var text = stream;
            var held = new MemoryStream();
            await text.CopyToAsync(held);
            return held.Contents().AsStream();
        }

        return new InputFile(name, () => new SourceStream(() => Open().GetAwaiter().GetResult()));
    }

    public static async Task<T?> FindJson<T>(this IStore store, string path) where T : class =>
        await store.Find(path) is var (bytes, isSealed) ? Parse<T>(bytes.Contents().Span, isSealed, Damage.Altered(path)) : null;

    public static async Task<T> ReadJson<T>(this IStore store, string path) where T : class =>
        await store.FindJson<T>(path) ?? throw new DamageException(Damage.Lost(path));

    /// <summary>Checks a file without building its value, unless it is JSON without a seal, of which nothing else would tell.</summary>
    public static async Task Check<T>(this IStore store, string path) where T : class
    {
        if (Paths.HashIn(path) is not null)
        {
            await store.CheckHash(path);
        }
        else if ((await store.Find(path) ?? throw new DamageException(Damage.Lost(path))) is (var bytes, IsSealed: false)
            && Path.GetExtension(path) == ".json")
        {
            Parse<T>(bytes.Contents().Span, isSealed: false, Damage.Altered(path));
        }
    }

    /// <inheritdoc cref="OpenExisting" path="/param"/>
    public static async Task CheckHash(this IStore store, string path, string? sha256 = null) =>
        await (await store.OpenExisting(path, sha256)).DisposeAsync();

    public static Task WriteJson<T>(this IStore store, string path, T value) => store.WriteWithCopy(
        path, new MemoryStream(Seal.On(Paths.Uncopied(path), JsonSerializer.SerializeToUtf8Bytes(value, StoredJson.Options))));

    public static Task WriteText(this IStore store, string path, string text) =>
        store.Write(path, new MemoryStream(Encoding.UTF8.GetBytes(text)));

    /// <summary>Writes the rest of a seekable stream, and first the copy of a file that is kept twice.</summary>
    public static async Task WriteWithCopy(this IStore store, string path, Stream content)
    {
        if (Paths.IsKeptTwice(path))
        {
            long start = content.Position;
            await store.Write(Paths.CopyOf(path), content);
            content.Position = start;
        }

        await store.Write(path, content);
    }

    public static ReadOnlyMemory<byte> Contents(this MemoryStream stream) => stream.GetBuffer().AsMemory(0, (int)stream.Length);

    public static MemoryStream AsStream(this ReadOnlyMemory<byte> bytes) =>
        MemoryMarshal.TryGetArray(bytes, out var part) ? new(part.Array!, part.Offset, part.Count, writable: false) : new(bytes.ToArray());

    /// <summary>A small file's bytes, unchecked, or null where there is no such file.</summary>
    public static async Task<MemoryStream?> FindBytes(this IStore store, string path)
    {
        await using var stream = await store.Open(path);
        if (stream is null)
        {
            return null;
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)stream.Length);
        return new MemoryStream(bytes, 0, await stream.Fill(bytes), writable: false, publiclyVisible: true);
    }

    /// <summary>Reads until the room is full or the stream ends. A local file is read before another thread could start.</summary>
    public static async ValueTask<int> Fill(this Stream stream, Memory<byte> room) => stream is FileStream
        ? stream.ReadAtLeast(room.Span, room.Length, throwOnEndOfStream: false)
        : await stream.ReadAtLeastAsync(room, room.Length, throwOnEndOfStream: false);

    /// <summary>Reads JSON that has passed its check. Without a seal it may still be damaged, and fail in any way.</summary>
    public static T Parse<T>(ReadOnlySpan<byte> json, bool isSealed, Damage otherwise) where T : class
    {
        try
        {
            return JsonSerializer.Deserialize<T>(json, isSealed ? StoredJson.Options : Inheritance.Wary) ?? throw new JsonException();
        }
        catch (Exception error) when (error is JsonException || (!isSealed && error is not OutOfMemoryException))
        {
            throw new DamageException(otherwise);
        }
    }

    /// <summary>Empty for compressed bytes that are damaged.</summary>
    private static async Task<string> HashOf(Stream stream, bool isCompressed)
    {
        try
        {
            await using var text = isCompressed ? new GZipStream(stream, CompressionMode.Decompress, leaveOpen: true) : null;
            return stream is FileStream ? Hash.Of(text ?? stream) : Convert.ToHexStringLower(await SHA256.HashDataAsync(text ?? stream));
        }
        catch (InvalidDataException)
        {
            return "";
        }
    }

    private static async Task<(MemoryStream Bytes, bool IsSealed)?> Find(this IStore store, string path)
    {
        if (await store.FindBytes(path) is not { } bytes)
        {
            return null;
        }

        string name = Paths.Uncopied(path);
        bool? holds = Paths.HashIn(name) is { } hash ? Hash.Of(bytes.Contents().Span).StartsWith(hash, StringComparison.Ordinal)
            : Paths.IsCached(name) ? Cache.Holds(name, bytes.Contents().Span)
            : Seal.Holds(name, bytes.Contents().Span);
        return holds ?? await Inheritance.Vouches(store, name, bytes.Contents())
            ? (bytes, holds is not null)
            : throw new DamageException(Damage.Altered(path));
    }
}
