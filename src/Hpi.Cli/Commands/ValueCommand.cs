using System.CommandLine;
using System.Globalization;
using Hpi.Cli.Options;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.Time;
using Hpi.Core.Valuation;
using Hpi.Formats;
using Hpi.Formats.Series;
using Hpi.Pipeline.Indexing;
using Hpi.Pipeline.Valuing;

namespace Hpi.Cli.Commands;

/// <summary><c>hpi value</c>: brings past prices to another date.</summary>
internal sealed class ValueCommand(Terminal terminal)
{
    private readonly Argument<string[]> files =
        Declare.Files("Past prices, read as deed files are. With no other source, they make the index too.");
    private readonly Option<string?> to = Declare.Text("--to", "DATE", "The month or day to value at. [default: the indices' last month]");
    private readonly Option<string[]> series =
        Declare.Repeated("--series", "FILE", "Index series, in hpi's, FRED's or FHFA's layout.");
    private readonly Option<string[]> deeds =
        Declare.Repeated("--deeds", "FILE", "Deeds to index or, with --series, to measure errors on.");
    private readonly Option<string?> deedsLayout =
        Declare.Text("--deeds-layout", "NAME|FILE", "The layout of --deeds, to which --layout and --column do not apply.");
    private readonly Option<string?> use = Declare.Text("--use", "NAME", "One series for every row, in place of the finest.");
    private readonly Option<string?> confidence =
        Declare.Text("--confidence", "PERCENT", "The share of prices that the intervals should hold. [default: 80]");
    private readonly Option<string?> variance =
        Declare.Text("--variance", "C,S", "Normal intervals with a log variance of C + S × months, in place of measured ones.");
    private readonly Option<string?> output = Declare.Out("values.csv");
    private readonly SourceOptions source = new();

    public Command Create()
    {
        var command = CommandHelp.Create(
            "value", "Brings past prices to any date by the finest index at hand, with an interval. --by sets the finest area.",
            "hpi value loans.csv --store store --to 2016-10 --column parcel_id=loan")
                .With(files, to, series, deeds, deedsLayout, use, confidence, variance, output)
                .With(CommonOptions.FormatOption(), CommonOptions.StrictOption());
        source.AddTo(command);
        command.SetAction(Run);
        return command;
    }

    private async Task Run(ParseResult parsed)
    {
        var (request, share) = (source.Indexing.ForUnwritten(parsed, terminal), (parsed.Number(confidence, 1, 99.9) ?? 80) / 100);
        var (asked, band, folder) = (Target(parsed), OwnBand(parsed, share), parsed.Folder(output));
        var reading = source.Reading.For(request.Settings.Method, parsed, terminal) with { KeepsWrittenIds = true };

        // Features describe the deeds that make the index, and the prices to be valued need none.
        reading = parsed.GetValue(deeds) is [_, ..] ? reading with { Features = null } : reading;
        var input = SourceOptions.Read(parsed.Files(files), reading, terminal);
        var catalog = await CatalogOf(parsed, input, request, share);
        var only = parsed.GetValue(use) is { } name ? Named(catalog, name) : null;

        var month = asked ?? catalog.Latest;
        terminal.Progress($"Valuing {input.Rows:N0} rows");
        var valuer = new Valuer(catalog, request.Settings.Screening)
        {
            Only = only,
            Band = band,
            Finest = parsed.GetValue<string?>("--by") is null ? AreaLevel.Neighborhood : request.By,
        };
        var rows = Portfolio.Value(input, valuer, month, terminal.Cancellation);
        Report(rows, month);
        terminal.Deliver(Portfolio.Table(month).Of(rows), folder);
        InputException.Unless(rows.Exists(row => row.Valued.Value is not null),
            "no-value", "No row could be valued.", "The note on each says why.");
    }

    private static SeriesName Named(Catalog catalog, string name) => new[] { SeriesName.Parse(name), SeriesAliases.Resolve(name) }
        .FirstOrDefault(one => catalog.Names.Contains(one) && catalog.Named(one).Any(found => !found.Series.IsEmpty))
        ?? throw new InputException("unknown-series", $"--use: there is no series \"{name}\" to value by.",
            $"Leave it out, or name one such as {string.Join(", ", catalog.Names.Where(other => other != name).Order().Take(3))}.");

    private async Task<Catalog> CatalogOf(ParseResult parsed, DeedFiles prices, IndexRequest request, double share)
    {
        var (seriesFiles, deedFiles) = (parsed.GetValue(series) ?? [], parsed.GetValue(deeds) ?? []);
        InputException.Unless(deedFiles.Length > 0 || parsed.GetValue(deedsLayout) is null,
            "conflicting-settings", "--deeds-layout is for --deeds.", "For FILE, use --layout.");
        if (await source.Store(parsed, "--by", "--min-price") is { } store)
        {
            InputException.Unless(seriesFiles.Length + deedFiles.Length == 0,
                "conflicting-settings", "--store has its own indices.", "Leave out --series and --deeds.");
            return await Catalogs.OfRelease(store, await source.Release(parsed, store), share, terminal.Cancellation);
        }

        InputException.Unless(request.Families.Count == 0,
            "conflicting-settings", "To value by a family, make it with hpi index --family, and give that with --series.", null);
        IndexRun Paired() => new(
            deedFiles.Length == 0 ? prices : ReadDeeds(parsed, deedFiles, request),
            request with { By = AreaLevel.All, Tiers = false, SuperTiers = false }, terminal.Progress, terminal.Cancellation);
        if (seriesFiles.Length == 0)
        {
            var run = Paired();
            var catalog = Catalogs.OfDeeds(run, request.Tiers ? Tiers.Thirds : null, share);

            // A series' doubts are raised only if a price is valued by it.
            terminal.Notices(
                run.Notices().Where(notice => notice.Subject is null || notice.Level() != NoticeLevel.Doubt), "hpi index shows them");
            return catalog;
        }

        source.RefuseIndexOptions(
            parsed, "--series gives the indices", "--by", "--min-price", "--min-months", "--max-ratio", "--property-type", "--delineation");
        return Catalogs.OfSeries(SeriesReader.Read(parsed.Files(seriesFiles), terminal.Notice), Paired(), share);
    }

    private DeedFiles ReadDeeds(ParseResult parsed, string[] paths, IndexRequest request)
    {
        var options = source.Reading.ForOthers(parsed, terminal, deedsLayout) with { WithFeatures = request.Settings.Method.UsesFeatures };
        try
        {
            return SourceOptions.Read(parsed.Files(paths), options, terminal);
        }
        catch (InputException refusal) when (refusal.Notice.Text().Parts.Any(part => part is Keyword { IsCommand: false }))
        {
            Message more =
                "\nFor --deeds, give such options to hpi inspect --layout-only, and the layout that it prints to --deeds-layout.";
            throw new InputException(refusal.Notice with { Remedy = (refusal.Notice.Remedy ?? "") + more }, refusal);
        }
    }

    private Month? Target(ParseResult parsed) => parsed.GetValue(to) is not { } text ? null
        : DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? Month.Of(day)
        : Month.TryParse(text)
            ?? throw new InputException(
                "bad-setting", $"--to: \"{text}\" is not a month or a day.", "Write it like 2016-10 or 2016-10-31.");

    private ErrorBand? OwnBand(ParseResult parsed, double share) => parsed.GetValue(variance) is not { } text ? null
        : text.Split(',').Select(part => double.TryParse(part, CultureInfo.InvariantCulture, out double number) ? number : -1).ToList()
            is [>= 0 and < 10 and var constant, >= 0 and < 10 and var slope]
        ? ErrorBand.Normal(new VarianceModel(constant, slope), share)
        : throw new InputException(
            "bad-setting", $"--variance: \"{text}\" is not two variances.", "Write the constant and the monthly growth, like 0.01,0.0001.");

    private void Report(List<PortfolioRow> rows, Month month)
    {
        var valued = rows.Select(row => row.Valued).Where(row => row.Value is not null).ToList();
        var used = valued.CountBy(row => $"{row.Series}").OrderByDescending(one => one.Value).ToList();
        terminal.Notice($"{valued.Count:N0} of {rows.Count:N0} rows valued at {month}" +
            string.Concat(used.Take(5).Select((one, i) => $"{(i == 0 ? ":" : ",")} {one.Value:N0} by {one.Key}")) +
            (used.Count > 5 ? $", and the rest by {used.Count - 5:N0} more series." : "."));
        terminal.Notices(rows.Where(row => row.Valued.Note.Parts.Count > 0).CountBy(row => row.Valued.Note)
            .OrderByDescending(note => note.Value).Select(note => new Notice("noted-rows", $"{note.Value:N0} rows: {note.Key}.")),
            "each row has its note", most: 5);
        terminal.Notices(valued.DistinctBy(row => row.Series).SelectMany(row => row.Doubts), "each series' report shows its own", most: 5);
        if (valued.Exists(row => row.Low is null))
        {
            terminal.Notice(
                "For an interval on every row, add the area's deeds with --deeds or to the store, or give a variance with --variance.");
        }
    }
}
