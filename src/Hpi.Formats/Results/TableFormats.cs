using System.Buffers;
using System.Globalization;
using System.Text.Json;
using Hpi.Formats.Tables;
using Parquet.Schema;

namespace Hpi.Formats.Results;

internal enum TableFormat
{
    Csv,
    Json,
    Parquet,
}

/// <summary>Writes a table for other programs, which need no guess at its types. A blank cell is null.</summary>
internal static class TableFormats
{
    private const int RowsPerGroup = 1 << 16;

    /// <param name="output">It need not seek.</param>
    public static Task WriteAs(this OwnTable table, TableFormat format, Stream output) =>
        format == TableFormat.Parquet ? WriteParquet(table, output) : WriteJson(table, output);

    /// <summary>An array with an object for each row, one to a line.</summary>
    private static async Task WriteJson(OwnTable table, Stream output)
    {
        var (buffered, isFirst) = (new BufferedStream(output), true);
        var row = new ArrayBufferWriter<byte>();
        await using var json = new Utf8JsonWriter(row, new JsonWriterOptions { Encoder = Json.Options.Encoder });
        foreach (string[] cells in table.Rows())
        {
            json.Reset();
            json.WriteStartObject();
            for (int i = 0; i < cells.Length; i++)
            {
                json.WritePropertyName(table.Header[i]);
                if (cells[i].Length > 0 && table.Kinds[i] == ColumnKind.Text)
                {
                    json.WriteStringValue(cells[i]);
                }
                else
                {
                    json.WriteRawValue(cells[i].Length == 0 ? "null" : cells[i]);
                }
            }

            json.WriteEndObject();
            json.Flush();
            buffered.Write(isFirst ? "[\n"u8 : ",\n"u8);
            buffered.Write(row.WrittenSpan);
            row.ResetWrittenCount();
            isFirst = false;
        }

        buffered.Write(isFirst ? "[]\n"u8 : "\n]\n"u8);
        await buffered.FlushAsync();
    }

    private static async Task WriteParquet(OwnTable table, Stream output)
    {
        var schema = new ParquetSchema(table.Header.Zip(table.Kinds, (name, kind) => kind switch
        {
            ColumnKind.Flag => new DataField<bool?>(name),
            ColumnKind.Integer => new DataField<long?>(name),
            ColumnKind.Number => new DataField<double?>(name),
            _ => (Field)new DataField<string>(name),
        }).ToArray());
        using var bytes = await ParquetFile.Write(schema, table.Rows().Chunk(RowsPerGroup), async (group, rows) =>
        {
            foreach (var (i, field) in schema.DataFields.Index())
            {
                Task Put<T>(Func<string, T> parse) where T : struct =>
                    group.WriteAsync<T>(field, Array.ConvertAll(rows, row => row[i].Length == 0 ? (T?)null : parse(row[i])).AsMemory());
                await (table.Kinds[i] switch
                {
                    ColumnKind.Flag => Put(cell => cell == "true"),
                    ColumnKind.Integer => Put(cell => long.Parse(cell, CultureInfo.InvariantCulture)),
                    ColumnKind.Number => Put(cell => double.Parse(cell, CultureInfo.InvariantCulture)),
                    _ => Put(cell => cell.AsMemory()),
                });
            }
        });
        bytes.WriteTo(output);
    }
}
