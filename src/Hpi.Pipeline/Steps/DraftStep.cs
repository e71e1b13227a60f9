using Hpi.Core;
using Hpi.Core.Families;
using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Screening;
using Hpi.Core.Series;
using Hpi.Formats;
using Hpi.Formats.Results;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Results;
using Hpi.Pipeline.Settings;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Steps;

/// <summary>Writes a release's points and files. Nothing of it can be read until the ledger names it.</summary>
internal sealed class DraftStep(Workspace stores, Plan plan)
{
    // A store of a few counties never reaches this, and so keeps all its releases as plain files.
    private const int LongestPlainFile = 1 << 20;
    private const int PointsPerWriter = 500;

    public async Task<Release> Run(CancellationToken cancellation)
    {
        // The release's own record is written last, so where it exists, all else does.
        if (await stores.Work.FindJson<Release>(Paths.Release(plan.Id)) is { } done)
        {
            await new Releases(stores.Work).CheckWhole(done);
            return done;
        }

        var (inputs, month) = (plan.Inputs, plan.Month());
        var previous = await stores.History.FindPlan(inputs.Previous);
        var checks = new Checks(inputs, previous?.Month());
        var counties = await CountyReview.Of(stores, plan, previous, checks);
        var (vintages, markets) = await Gather();
        var published = vintages.Where(vintage => !vintage.Series.IsEmpty).ToList();
        var why = vintages.SelectMany(vintage => vintage.Notices).FirstOrDefault(notice => notice.Code == ThinMarketNotices.TooFewPairs);
        InputException.Unless(
            published.Count > 0, "no-index", $"No series of {month} can be computed, so nothing is published.", why?.Text());

        List<Finding> findings = [.. counties.Findings, .. Checked(vintages).SelectMany(checks.Of)];
        var tables = await TablesOf(published, markets);

        // The tables are long, so they are written while the levels are held to the last release's and the points are stored.
        var saved = await Task.WhenAll(
            Task.Run(() => Save([.. tables.Files(), .. ReleaseTables.Of(vintages, counties.Late, findings)], cancellation), cancellation),
            Task.Run(async () =>
            {
                await PublishedLevels.Guard(stores, plan, previous, vintages, cancellation);
                var forecasts = await ForecastStep.Run(stores.History, inputs, published, cancellation);
                var manifest = ManifestOf(previous, counties, vintages,
                    [.. tables.Samples.SelectMany(sample => sample.Notices()), .. forecasts.SelectMany(forecast => forecast.Notices)]);
                await SavePoints(published, cancellation);
                return await Save(
                    [
                        .. ScreeningTables.Of(counties.Counts, manifest.Inputs.Sum(input => input.Rejected)),
                        .. forecasts.SelectMany(forecast => forecast.Files()),
                        ResultFile.Of(Releases.ManifestFile, Json.Print(manifest)),
                    ], cancellation);
            }, cancellation));

        var files = saved.SelectMany(some => some).OrderBy(file => file.Name, StringComparer.Ordinal).ToList();
        var release = new Release(
            plan.Id, month, inputs.Settings.Calendar().PublicationTime(month), inputs.Previous, inputs.Decisions, published.Count, findings,
            files.ToDictionary(file => file.Name, file => file.Sha256))
        {
            Compressed = files.Where(file => file.IsCompressed).Select(file => file.Name).ToList() is [_, ..] names ? names : null,
        };
        await stores.Work.WriteJson(Paths.Release(plan.Id), release);
        return release;
    }

    private async Task<(List<Vintage> Vintages, MarketResult[] Markets)> Gather()
    {
        var markets = await plan.Markets().OrderBy(job => job.Name).ToList().MapAsync(async job =>
        {
            var result = await stores.Work.ReadMarket(job.Key);
            return result with { Series = [.. result.Series.Select(vintage => vintage with { Model = null })] };
        });
        var aggregates = await stores.Work.ReadJson<Aggregates>(Paths.Aggregates(plan.Id));
        return (
            [.. aggregates.Series.Concat(markets.SelectMany(market => market.Series)).DistinctBy(vintage => vintage.Series.Name)
                .OrderBy(vintage => vintage.Series.Name)],
            markets);
    }

    private async Task<SeriesTables> TablesOf(List<Vintage> published, MarketResult[] markets)
    {
        var settings = plan.Inputs.Settings;
        var counties = settings.Fhfa is null ? [] : await plan.Counties().ToList().MapAsync(job => CountyStep.Summary(stores.Work, job));
        SampleCounts CountsOf(FhfaRecipe recipe) => new(
            recipe, ScreeningCounts.Sum([.. counties.Select(county => county.Samples[recipe.SampleName(settings.PropertyType)].Counts)]),
            HasLimits: settings.Fhfa?.LoanLimits is not null);

        return new SeriesTables(published, markets)
        {
            RankTransactions = settings is { Fhfa: null, Quarterly: null, Cpi: null } ? null : (settings.Fhfa ?? new()).RankTransactions,
            Cpi = await Task.Run(new StoredTables(stores.History, plan.Inputs).Cpi),
            WithMedians = settings.Quarterly is not null,
            Samples = [.. settings.Recipes().OfType<FhfaRecipe>().Select(CountsOf)],
        };
    }

    private IEnumerable<Vintage> Checked(List<Vintage> vintages)
    {
        var reviews = new Reviews([.. plan.Markets()]);
        var small = plan.Markets().Where(reviews.PassOver).SelectMany(job => job.SeriesNames()).ToHashSet();

        // The checks look at the release's own month, which the quarterly sets do not reach.
        return vintages.Where(
            vintage => vintage.Series.Name is { Family: not (Family.Raw or Family.Square) } name && !small.Contains(name));
    }

    private Manifest ManifestOf(Plan? previous, CountyReview counties, List<Vintage> vintages, List<Notice> others)
    {
        var (request, settings, deedFiles, references, _, withheld, _, _, reused) = plan.Inputs;
        Notice[] partial = reused is null ? [] :
        [
            new("partial-run", $"Only {string.Join(", ", request.Markets)} used the inputs listed here; " +
                $"the other markets are those of the month's earlier draft."),
        ];
        Notice[] earlierRules = plan.Inputs.DeedRules == plan.Inputs.Edition ? [] :
        [
            new("earlier-rules", "Deeds are still read and screened by the rules of hpi 0.1, which this store's history was made by.",
                $"The newer ones apply from its next {Setting.Reestimate} of every market, with no series withheld."),
        ];

        // An aggregate that was never published, and that the settings do not name, is missing because the store is not of the nation.
        bool IsUnasked(Vintage vintage) => vintage is { Series: { IsEmpty: true, Name: var name }, Since: null }
            && !settings.Composites.ContainsKey(name.Area) && (name.Kind == AreaKind.Division
                ? !settings.By.Contains(AreaLevel.Division)
                : settings.CompositeDefinitions().Any(composite => composite.Name == name.Area));
        List<CodedNotice> notices =
        [
            .. partial.Concat(earlierRules).Concat(counties.Notices).Concat(NeighborhoodNotices.Of(plan)).Select(StoreWording.Coded),
            .. vintages.SelectMany(vintage => vintage.Notices.Select(StoreWording.Coded), (vintage, notice) =>
                IsUnasked(vintage) ? notice with { Level = NoticeLevel.Detail } : notice),
            .. others.Select(StoreWording.Coded),
            .. ReadingNotices.Of(plan, previous),
        ];
        return new Manifest(
            Product.Version, request.Month, settings.Calendar().PublicationTime(request.Month), previous?.Month(), request.Reestimate,
            request.LinkAt,
            [.. deedFiles.Select(file => new InputFacts(
                file.Original.Name, file.Original.Sha256, file.Report.Layout, file.Report.Rows, file.Report.Rejected,
                file.Options.Undated(), file.Lookup))],
            [.. references.Select(file => file.Original)], settings, withheld, counties.Counts,
            [.. vintages.Where(vintage => !vintage.Series.IsEmpty).Select(vintage => vintage.Facts)],
            [.. notices.Select(notice => notice.Text)])
        {
            CodedNotices = notices,
        };
    }

    private Task SavePoints(List<Vintage> published, CancellationToken cancellation) => Parallel.ForEachAsync(
        published.Chunk(PointsPerWriter), new ParallelOptions { MaxDegreeOfParallelism = 2, CancellationToken = cancellation },
        async (some, _) => await stores.Work.PutAll(Table.Points, plan.Id, some.Select(one => ($"{one.Series.Name}", one.Series))));

    private Task<SavedFile[]> Save(List<ResultFile> files, CancellationToken cancellation) =>
        files.MapAsync(file => Save(file, cancellation), atOnce: 2);

    private async Task<SavedFile> Save(ResultFile file, CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        using var spool = new Spool();
        file.Write(spool.Writer);

        // A release of the first edition is only ever computed again, and its files must come out where they were.
        bool isCompressed = spool.Length > LongestPlainFile && plan.Inputs.Edition != Edition.First;
        string path = Paths.ReleaseFile(plan.Id, isCompressed ? file.Name + Paths.Gzip : file.Name);
        return new SavedFile(file.Name, await spool.Save(stores.Work, _ => path), isCompressed);
    }

    private sealed record SavedFile(string Name, string Sha256, bool IsCompressed);
}
