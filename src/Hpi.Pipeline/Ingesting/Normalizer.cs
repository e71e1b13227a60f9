using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Time;
using Hpi.Formats;
using Hpi.Formats.Deeds;
using Hpi.Formats.Layouts;
using Hpi.Formats.Results;
using Hpi.Formats.Stored;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Ingesting;

/// <summary>Reads a stored original into Parquet by county, holding only a few million rows at a time.</summary>
internal sealed class Normalizer : IDeedSink, IDisposable
{
    private const int RowsHeld = 2_000_000;
    private const int RejectionsShown = 5;
    private readonly IStore store;
    private readonly List<DeedPart> parts = [];
    private readonly List<string> firstRejections = [];
    private DeedsByCounty held = new();
    private Spool? rejected;

    private Normalizer(IStore store) => this.store = store;

    /// <param name="lookups">The tables that the file's layout may join.</param>
    public static async Task<NormalizedFile> Run(
        IStore originals, IStore output, Original original, ReadOptions options, IReadOnlyList<Original> lookups,
        CancellationToken cancellation)
    {
        InputFile Open(Original file) => originals.AsInput(Paths.Original(file.Sha256), file.Name);

        // Whoever asks for a file to be read has just hashed it.
        var input = originals.AsInput(Paths.Original(original.Sha256), original.Name, isChecked: true);
        using var sink = new Normalizer(output);
        var report = await Task.Run(
            () => DeedReader.Read(input, options, sink, [.. lookups.Select(Open)], cancellation), cancellation);
        await sink.Flush();
        string? rejectedRows = sink.rejected is { } rows ? await rows.Save(output, sha256 => Paths.Rejected(sha256)) : null;
        return new NormalizedFile(original, options, lookups.FirstOrDefault(lookup => lookup.Name == report.Joined), report, sink.parts,
            rejectedRows, sink.firstRejections);
    }

    /// <summary>Reads a file again as it was read before, and so without neighborhoods if that was before they were known.</summary>
    public static async Task<NormalizedFile> Repeat(IStore originals, IStore output, NormalizedFile file, CancellationToken cancellation)
    {
        bool isOld = file.Report.InNeighborhoods is null;
        var options = isOld ? file.Options with { Columns = file.Options.Columns.SetItem(Field.Neighborhood.Key(), "") } : file.Options;
        var again = await Run(originals, output, file.Original, options, file.Lookup is { } lookup ? [lookup] : [], cancellation);
        return isOld ? again with { Options = file.Options, Report = again.Report with { InNeighborhoods = null } } : again;
    }

    public void Add(DeedBlock block)
    {
        held.Add(block);
        if (held.Count >= RowsHeld)
        {
            // The reader is synchronous, and waiting here is what keeps it from running ahead of the store.
            Flush().GetAwaiter().GetResult();
        }
    }

    public void Reject(RejectedRow row)
    {
        if (rejected is null)
        {
            rejected = new Spool();
            rejected.Writer.Write(ScreeningTables.Rejected.Header + "\n");
        }

        ScreeningTables.Rejected.WriteRow(rejected.Writer, row);
        if (firstRejections.Count < RejectionsShown)
        {
            firstRejections.Add(row.Notice().Cause.ToString());
        }
    }

    public void Restart()
    {
        Dispose();
        (held, rejected) = (new DeedsByCounty(), null);
        parts.Clear();
        firstRejections.Clear();
    }

    public void Dispose() => rejected?.Dispose();

    private async Task Flush()
    {
        var deeds = held;
        held = new DeedsByCounty();
        parts.AddRange(await deeds.Counties.MapAsync(county => Save(county, deeds[county]), Environment.ProcessorCount));
    }

    private async Task<DeedPart> Save(County county, IReadOnlyList<DeedBlock> blocks)
    {
        using var bytes = await DeedParquet.Write(blocks);
        string key = Hash.Of(bytes.GetBuffer().AsSpan(0, (int)bytes.Length))[..32];
        await store.Write(Paths.Deeds(county, key), bytes);
        return new DeedPart(county, key, blocks.Sum(block => block.Count), Days.MonthOf(blocks.Max(block => block.Days.ToArray().Max())),
            blocks.Any(block => block.Types.Contains(PropertyType.Condo)),
            [.. blocks.SelectMany(block => block.Zips.ToArray()).Distinct().Where(zip => zip != 0).Order()])
        {
            NeighborhoodNames = Neighborhoods.Listed(blocks.SelectMany(block => block.NeighborhoodNames())) is [_, ..] names ? names : null,
        };
    }
}
