using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Screening;
using Hpi.Core.Time;
using Hpi.Formats.Stored;
using Hpi.Pipeline.Ingesting;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Steps;

/// <summary>What screening made of one sample of a county.</summary>
/// <param name="Sales">From <paramref name="First"/> on, each month's kept sales.</param>
/// <param name="Value">Beside them, the sum of their prices in whole units, which shows a correction that leaves the count alone.</param>
internal sealed record SampleSummary(ScreeningCounts Counts, Month? First, IReadOnlyList<int> Sales, IReadOnlyList<double> Value)
{
    public IReadOnlyList<PriceConflict> Conflicts { get; init; } = [];

    public (int Sales, double Value) In(Month month) => month - First is >= 0 and int i && i < Sales.Count ? (Sales[i], Value[i]) : (0, 0);
}

internal sealed record CountySummary(County County, IReadOnlyDictionary<string, SampleSummary> Samples);

/// <summary>Screens and pairs a county, and reads back what that stored.</summary>
internal static class CountyStep
{
    public static async Task Run(IStore store, CountyJob job, CancellationToken cancellation)
    {
        // The summary is written last, and is all that must last. The pairs are only cached.
        string done = Paths.CountySummary(job.County, job.Key);
        if (await store.Exists(done))
        {
            return;
        }

        var histories = await HistoriesOf(store, job);
        var candidates = PriceConflict.Candidates(histories);
        var summaries = new Dictionary<string, SampleSummary>();
        foreach (string name in job.SamplesInUse())
        {
            var screened = await Screen(store, job, histories, name, cancellation);
            summaries[name] = Summarize(screened) with { Conflicts = PriceConflict.Among(candidates, histories.Blocks, screened.Fates) };
        }

        await store.WriteJson(done, new CountySummary(job.County, summaries));
    }

    public static Task<CountySummary> Summary(IStore store, CountyJob job) =>
        store.ReadJson<CountySummary>(Paths.CountySummary(job.County, job.Key));

    /// <summary>Takes a sample's pairs from the cache or, where that has lost them, pairs the county again.</summary>
    /// <param name="withSales">Whether the kept sales are needed too, as for tiers.</param>
    public static async Task<MarketSales> Load(IStore store, CountyJob job, string sample, bool withSales, CancellationToken cancellation)
    {
        using var pairs = await store.Recall(Paths.CachedPairs(job.County, sample), StateOf(job));
        using var sales = withSales ? await store.Recall(Paths.CachedSales(job.County, sample), StateOf(job)) : null;
        if (pairs is not null && (sales is not null || !withSales))
        {
            return new MarketSales(PackedPairs.Read(pairs.Columns),
                new(sales is null ? KeptSales.Empty : await SaleParquet.Read(sales.Columns.Bytes().AsStream())));
        }

        // A market gets the same chunks of pairs either way.
        var screened = await Screen(store, job, await HistoriesOf(store, job), sample, cancellation);
        return new MarketSales(PackedPairs.InGroups(screened.Pairs), new(withSales ? screened.Sales : KeptSales.Empty));
    }

    /// <summary>The same pairs for a command that only reads a store, and so leaves the cache as it is.</summary>
    public static async Task<PairSet> Pairs(IStore store, CountyJob job, string sample, CancellationToken cancellation)
    {
        using var cached = await store.Recall(Paths.CachedPairs(job.County, sample), StateOf(job));
        if (cached is not null)
        {
            return PackedPairs.Read(cached.Columns);
        }

        var histories = await StoredDeeds.Of(store, job.County, job.Parts, job.Samples[sample].Safeguards);
        return Screener.Screen(histories, job.Samples[sample], trace: false, cancellation).Pairs;
    }

    /// <summary>A job that an earlier version planned has that version in its key, and its pairs are now this one's.</summary>
    private static string StateOf(CountyJob job) => $"{Product.Version} {job.Key}";

    private static async Task<Histories> HistoriesOf(IStore store, CountyJob job) =>
        new(await CompactedDeeds.Of(store, job.County, job.Parts), job.Samples.Values.First().Safeguards);

    private static async Task<ScreenedCounty> Screen(
        IStore store, CountyJob job, Histories histories, string sample, CancellationToken cancellation)
    {
        var screened = Screener.Screen(histories, job.Samples[sample], trace: false, cancellation);
        await store.Keep(
            Paths.CachedPairs(job.County, sample), StateOf(job), 16 * screened.Pairs.Count, to => PackedPairs.Write(to, screened.Pairs));
        if (!job.PairsOnly)
        {
            var sales = (await SaleParquet.Write(screened.Sales)).Contents();
            await store.Keep(Paths.CachedSales(job.County, sample), StateOf(job), sales.Length, to => to.Bytes(sales.Span));
        }

        return screened;
    }

    private static SampleSummary Summarize(ScreenedCounty county)
    {
        var kept = county.Sales;
        var (sales, value) = (new int[kept.Months], new double[kept.Months]);
        for (int month = 0; month < sales.Length; month++)
        {
            foreach (double price in kept.PricesIn(kept.First + month))
            {
                (sales[month], value[month]) = (sales[month] + 1, value[month] + Math.Floor(price));
            }
        }

        return new SampleSummary(county.Counts, sales.Length == 0 ? null : kept.First, sales, value);
    }
}
