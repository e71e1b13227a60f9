using System.Globalization;
using System.IO.Compression;
using System.Text;
using Hpi.Formats.Tables;
using Parquet.Schema;

namespace Hpi.Benchmarks;

/// <summary>From one million rows to ten, in each form that can hold that many. A worksheet cannot.</summary>
internal static class ScalingSuite
{
    public static async Task Run(Bench bench)
    {
        (string Name, Func<int, Task<string>> Input)[] forms =
        [
            ("csv", bench.Narrow),
            ("wide csv", bench.Wide),
            ("utf-16", rows => Converted(bench, rows, "utf16.csv", Utf16)),
            ("gzip", rows => Converted(bench, rows, "csv.gz", Gzip)),
            ("zip", rows => Converted(bench, rows, "zip", Zip)),
            ("parquet", rows => Converted(bench, rows, "parquet", Parquet)),
        ];
        foreach (var (name, input) in forms)
        {
            var (small, large) = (await input(1_000_000), await input(10_000_000));
            var runs = await Measured.SideBySide(3, () => bench.Hpi("index", small), () => bench.Hpi("index", large));
            Console.WriteLine(
                $"  {name,-10}{runs[0]}  {runs[1]}  time ×{runs[1].Seconds / runs[0].Seconds:F1}, " +
                $"memory ×{runs[1].Mebibytes / runs[0].Mebibytes:F1}");
        }
    }

    private static Task<string> Converted(Bench bench, int rows, string extension, Func<Stream, Stream, Task> convert) =>
        bench.Input($"narrow-{rows}.{extension}", async path =>
    {
        await using FileStream from = File.OpenRead(await bench.Narrow(rows)), to = File.Create(path);
        await convert(from, to);
    });

    private static async Task Utf16(Stream from, Stream to)
    {
        to.Write(Encoding.Unicode.Preamble);
        await using var text = Encoding.CreateTranscodingStream(to, Encoding.Unicode, Encoding.UTF8, leaveOpen: true);
        await from.CopyToAsync(text);
    }

    private static async Task Gzip(Stream from, Stream to)
    {
        await using var packed = new GZipStream(to, CompressionLevel.Optimal, leaveOpen: true);
        await from.CopyToAsync(packed);
    }

    private static async Task Zip(Stream from, Stream to)
    {
        using var archive = new ZipArchive(to, ZipArchiveMode.Create, leaveOpen: true);
        await using var entry = archive.CreateEntry("sales.csv").Open();
        await from.CopyToAsync(entry);
    }

    private static async Task Parquet(Stream from, Stream to)
    {
        var (parcel, date, price) = (new DataField<long>("parcel_id"), new DataField<DateOnly>("sale_date"), new DataField<long>("price"));
        using var reader = new StreamReader(from);
        var rows = Enumerable.InfiniteSequence(0, 1).Select(_ => reader.ReadLine()?.Split(','))
            .TakeWhile(cells => cells is not null).Skip(1);
        using var bytes =
            await ParquetFile.Write(new ParquetSchema(parcel, date, price), rows.Chunk(ParquetFile.RowsPerGroup), async (group, cells) =>
        {
            await group.Put(parcel, cells.Length, i => long.Parse(cells[i][0], CultureInfo.InvariantCulture));
            await group.Put(date, cells.Length, i => DateOnly.ParseExact(cells[i][1], "O", CultureInfo.InvariantCulture));
            await group.Put(price, cells.Length, i => long.Parse(cells[i][2], CultureInfo.InvariantCulture));
        });
        await bytes.CopyToAsync(to);
    }
}
