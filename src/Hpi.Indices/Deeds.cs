using Hpi.Core;
using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Time;
using Hpi.Core.Valuation;
using Hpi.Formats;
using Hpi.Formats.Deeds;
using Hpi.Pipeline.Indexing;
using Hpi.Pipeline.Valuing;

namespace Hpi.Indices;

/// <summary>
/// The sales that indices are made of. They are read when they are first needed, and kept for later calls. Calls from several threads
/// take turns, and each uses every core.
/// </summary>
public sealed class Deeds
{
    private const int RejectionsShown = 100;
    private const double Confidence = 0.8;

    private readonly IReadOnlyList<InputFile> files;
    private readonly ReadOptions reading;
    private readonly Lock turn = new();

    // By whether they were read with their features, as the methods of single sales need.
    private readonly Dictionary<bool, DeedFiles> read = [];

    private Deeds(IReadOnlyList<InputFile> files, ReadOptions reading) => (this.files, this.reading) = (files, reading);

    /// <summary>Takes deed files in any form that <c>hpi index</c> reads. A folder gives all of its files.</summary>
    /// <exception cref="HpiException">A path does not exist, or an option is not valid.</exception>
    public static Deeds FromFiles(IEnumerable<string> paths, ReadingOptions? options = null)
    {
        List<string> given = [.. paths];
        return Caller.Runs(() => new Deeds(InputFile.At(given), (options ?? new()).Checked()));
    }

    /// <summary>Takes a copy of some sales. They are screened and paired as a file's are.</summary>
    /// <exception cref="HpiException">An option is not valid.</exception>
    public static Deeds FromSales(IEnumerable<Sale> sales, ReadingOptions? options = null)
    {
        List<Sale> given = [.. sales];
        return Caller.Runs(() => new Deeds([SalesTable.Of(given)], SalesTable.Reading((options ?? new()).Checked())));
    }

    /// <summary>Makes the indices that <c>hpi index</c> would, with standard errors and seasonal adjustment.</summary>
    /// <param name="options">By default, one monthly Case-Shiller index of all the deeds.</param>
    /// <param name="progress">Is told each stage, in words.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <exception cref="HpiException">The deeds cannot be read, or give no index.</exception>
    public IndexSet Estimate(IndexOptions? options = null, IProgress<string>? progress = null, CancellationToken cancellation = default) =>
        InTurn(() =>
        {
            var run = Run((options ?? new()).Request(), progress, cancellation);
            var rejected = run.Input.Rejected;
            Core.Notice[] more = rejected.Count > RejectionsShown ? [new("bad-rows", $"{rejected.Count:N0} rows are rejected.")] : [];
            List<Core.Notice> notices =
            [
                .. run.Input.Notices(),
                .. rejected.Take(RejectionsShown).Select(row => row.Notice()),
                .. more,
                .. run.Notices(),
            ];
            return new IndexSet(IndexSet.Published(run.Published.Select(one => one.Series)), notices);
        });

    /// <summary>
    /// Brings past prices to a month, as <c>hpi value</c> does: each by the finest index of these deeds that has a level in both months.
    /// </summary>
    /// <param name="prices">What was paid for each home, or what it was appraised at.</param>
    /// <param name="to">Any day of the month to value them in.</param>
    /// <param name="options">How the indices are made. <see cref="IndexOptions.By"/> is the finest area, unless it is all.</param>
    /// <param name="progress">Is told each stage, in words.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>One for each price, in their order.</returns>
    /// <exception cref="HpiException">The deeds cannot be read, or give no index.</exception>
    public IReadOnlyList<Valuation> Value(IEnumerable<Sale> prices, DateOnly to, IndexOptions? options = null,
        IProgress<string>? progress = null, CancellationToken cancellation = default)
    {
        List<Sale> given = [.. prices];
        return InTurn(() =>
        {
            var request = (options ?? new()).Request();
            var run = Run(request with { By = AreaLevel.All, Tiers = false }, progress, cancellation);
            var valuer = new Valuer(Catalogs.OfDeeds(run, request.Tiers ? Tiers.Thirds : null, Confidence), request.Settings.Screening)
            {
                Finest = request.By == AreaLevel.All ? AreaLevel.Neighborhood : request.By,
            };
            var byLine = given.Count == 0 ? [] : Portfolio.Value(Read(given, cancellation), valuer, Month.Of(to), cancellation)
                .ToDictionary(row => row.Line, row => row.Valued);
            return given.Select((sale, i) =>
            {
                var valued = byLine.GetValueOrDefault(SalesTable.FirstLine + i) ?? new Valued("the row cannot be read");
                return new Valuation(sale, valued.Value)
                {
                    Index = valued.Series?.ToString(),
                    Interval80 = valued is { Low: { } low, High: { } high } ? (low, high) : null,
                    Doubts = [.. valued.Doubts.Select(Notice.Of)],
                    Note = valued.Note.In(Caller.Spell),
                };
            }).ToList();
        });
    }

    /// <summary>Reads past prices as the tool does. A price needs no id, and one that cannot be read only gets a note.</summary>
    private DeedFiles Read(List<Sale> prices, CancellationToken cancellation)
    {
        var options = SalesTable.Reading(new ReadOptions { County = reading.County, Today = reading.Today, MaxRejectedPercent = 100 });
        var table = SalesTable.Of([.. prices.Select((sale, i) => sale with { ParcelId = $"{i + 1}" })]);
        return DeedFiles.Read([table], options, _ => { }, cancellation);
    }

    /// <summary>Screening reorders the rows that were read, so no two calls may work on them at once.</summary>
    private T InTurn<T>(Func<T> work)
    {
        lock (turn)
        {
            return Caller.Runs(work);
        }
    }

    private IndexRun Run(IndexRequest request, IProgress<string>? progress, CancellationToken cancellation)
    {
        bool withFeatures = request.Settings.Method.UsesFeatures;
        void Tell(string stage) => progress?.Report(stage);

        // The deeds are put back only afterwards, since work that is cancelled may leave their rows half reordered.
        var input = read.Remove(withFeatures, out var known) ? known : DeedFiles.Read(
            files, reading with { WithFeatures = withFeatures, Features = withFeatures ? reading.Features : null }, Tell, cancellation);
        var run = new IndexRun(input, request, Tell, cancellation);
        read[withFeatures] = input;
        InputException.Unless(run.Published.Any(), "no-index", Message.Lines([.. run.Notices(), "No index could be made."]), null);
        return run;
    }
}
