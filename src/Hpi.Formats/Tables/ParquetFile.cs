using Hpi.Core.Deeds;
using Parquet;
using Parquet.Schema;

namespace Hpi.Formats.Tables;

/// <summary>Reads and writes Parquet a row group at a time, so that a large county never has all of its columns in memory twice.</summary>
internal static class ParquetFile
{
    public const int RowsPerGroup = 1 << 17;

    private static readonly ParquetOptions Options = new() { UseDateOnlyTypeForDates = true, CompressionMethod = CompressionMethod.Snappy };

    public static async Task<MemoryStream> Write<T>(ParquetSchema schema, IEnumerable<T> groups, Func<ParquetRowGroupWriter, T, Task> write)
    {
        var bytes = new MemoryStream();
        await using (var writer = await ParquetWriter.CreateAsync(schema, bytes, Options))
        {
            foreach (var rows in groups)
            {
                using var group = writer.CreateRowGroup();
                await write(group, rows);
            }
        }

        bytes.Position = 0;
        return bytes;
    }

    public static Task<List<T>> Read<T>(Stream stream, Func<ParquetRowGroupReader, Task<T>> read) =>
        Read(stream, (group, _) => read(group));

    public static async Task<List<T>> Read<T>(Stream stream, Func<ParquetRowGroupReader, ParquetSchema, Task<T>> read)
    {
        await using var reader = await ParquetReader.CreateAsync(stream, Options);
        var groups = new List<T>();
        for (int i = 0; i < reader.RowGroupCount; i++)
        {
            using var group = reader.OpenRowGroupReader(i);
            groups.Add(await read(group, reader.Schema));
        }

        return groups;
    }

    public static Task Put<T>(this ParquetRowGroupWriter group, DataField<T> field, int rows, Func<int, T> value) where T : struct
    {
        var values = GC.AllocateUninitializedArray<T>(rows);
        for (int row = 0; row < rows; row++)
        {
            values[row] = value(row);
        }

        return group.WriteAsync<T>(Attached(field), values.AsMemory());
    }

    /// <summary>Spells the ids into shared buffers, since a string for each would take longer than the rest of the row.</summary>
    public static Task Put(this ParquetRowGroupWriter group, DataField field, int rows, Func<int, PropertyId> value)
    {
        var (ids, free) = (new ReadOnlyMemory<char>?[rows], Memory<char>.Empty);
        for (int row = 0; row < rows; row++)
        {
            var id = value(row);
            int length;
            while (!id.TryFormat(free.Span, out length))
            {
                free = new char[id.Text.Length + 4096];
            }

            ids[row] = (ReadOnlyMemory<char>)free[..length];
            free = free[length..];
        }

        return group.WriteAsync<ReadOnlyMemory<char>>(Attached(field), ids.AsMemory());
    }

    /// <summary>Writes text that may be missing.</summary>
    public static Task PutText(this ParquetRowGroupWriter group, DataField field, int rows, Func<int, string?> value)
    {
        var texts = new ReadOnlyMemory<char>?[rows];
        for (int row = 0; row < rows; row++)
        {
            if (value(row) is { } text)
            {
                texts[row] = text.AsMemory();
            }
        }

        return group.WriteAsync<ReadOnlyMemory<char>>(Attached(field), texts.AsMemory());
    }

    /// <summary>The rows' names, with one string for all the rows that have the same.</summary>
    public static string?[] Shared(ReadOnlyMemory<char>?[] names)
    {
        var known = new Dictionary<string, string>().GetAlternateLookup<ReadOnlySpan<char>>();
        return Array.ConvertAll(names, name => name is not { IsEmpty: false } text ? null
            : known.TryGetValue(text.Span, out string? same) ? same : known[text.Span] = text.ToString());
    }

    /// <summary>The first row of each group.</summary>
    public static IEnumerable<int> GroupStarts(int rows) =>
        Enumerable.Range(0, (rows + RowsPerGroup - 1) / RowsPerGroup).Select(group => group * RowsPerGroup);

    public static Task<T[]> Get<T>(this ParquetRowGroupReader group, DataField<T> field) where T : struct =>
        Get<T>(group, (DataField)field);

    /// <summary>Reads a column that was found in the file's own schema.</summary>
    public static async Task<T[]> Get<T>(this ParquetRowGroupReader group, DataField field) where T : struct
    {
        var values = GC.AllocateUninitializedArray<T>((int)group.RowCount);
        await group.ReadAsync<T>(Attached(field), values.AsMemory());
        return values;
    }

    public static async Task<ReadOnlyMemory<char>?[]> GetText(this ParquetRowGroupReader group, DataField field)
    {
        var values = new ReadOnlyMemory<char>?[group.RowCount];
        await group.ReadAsync<ReadOnlyMemory<char>>(Attached(field), values.AsMemory());
        return values;
    }

    /// <summary>Parquet.Net takes only a field that a schema has held. That changes the field, so threads may not share one.</summary>
    private static DataField Attached(DataField field) => new ParquetSchema(field).DataFields[0];
}
