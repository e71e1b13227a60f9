using Hpi.Core;
using Hpi.Core.Families;
using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Smooth;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Steps;

/// <summary>A market's step failed. The message names the market and the kind of fault.</summary>
internal sealed class MarketFailedException(string market, Exception cause)
    : IOException($"The market {market} could not be estimated, so nothing is published. {cause.Message}", cause)
{
    public string Market => market;
}

/// <summary>Estimates a batch of markets from their counties' stored pairs.</summary>
internal sealed class MarketStep(Workspace stores, Plan plan)
{
    private readonly Dictionary<County, string> countyKeys = plan.Counties().ToDictionary(job => job.County, job => job.Key);
    private readonly Dictionary<string, CountyJob> countyJobs = plan.Counties().ToDictionary(job => job.Key);
    private readonly Dictionary<string, ParentMarkets> parentsBySample = [];
    private Dictionary<(string Key, string Sample, bool WithSales), MarketSales> loaded = [];

    public async Task Run(IEnumerable<MarketJob> batch, CancellationToken cancellation)
    {
        var nesting = plan.Inputs.Settings.Nesting([.. countyKeys.Keys.Order()], new StoredTables(stores.History, plan.Inputs).Delineation);
        foreach (var job in batch)
        {
            try
            {
                if (!await stores.Work.Exists(Paths.Market(job.Key)))
                {
                    var previous = job.Previous is { } key ? await stores.History.ReadJson<MarketResult>(Paths.Market(key)) : null;
                    var series = SeriesOf(job, previous?.Whole());
                    bool withSales = series.Tiers is not null || series.WithMedians || series.Recipe.Settings.Method.UsesFeatures;
                    var (sales, parent) = await Load(job, series.Recipe.ParentsOf(job.Market, nesting), withSales, cancellation);
                    await stores.Work.WriteJson(Paths.Market(job.Key), (series with { Parent = parent }).Of(sales, cancellation));
                }
            }
            catch (Exception error) when (error is not OperationCanceledException)
            {
                throw new MarketFailedException(job.Name.ToString(), error);
            }
        }
    }

    /// <summary>Loads a market and its parents. It keeps the last job's counties, since a county's ZIP codes follow each other.</summary>
    private async Task<(MarketSales Sales, NestedMarket? Parent)> Load(
        MarketJob job, IReadOnlyList<IReadOnlyList<County>> parents, bool withSales, CancellationToken cancellation)
    {
        var wanted = job.Market.Counties.Zip(job.CountyKeys, (county, key) => (County: county, Id: (key, job.Sample, withSales)))
            .Concat(parents.SelectMany(parent => parent).Except(job.Market.Counties)
                .Select(county => (County: county, Id: (key: countyKeys[county], job.Sample, withSales)))).ToList();
        var ids = wanted.Select(county => county.Id).ToHashSet();
        var kept = loaded = loaded.Where(entry => ids.Contains(entry.Key)).ToDictionary();
        var counties = wanted.TrueForAll(county => kept.ContainsKey(county.Id)) ? [.. wanted.Select(county => kept[county.Id])]
            : await wanted.MapAsync(async county => kept.GetValueOrDefault(county.Id)
                ?? await CountyStep.Load(stores.Work, await JobOf(county.Id.key), job.Sample, withSales, cancellation), atOnce: 4);
        loaded = wanted.Select(county => county.Id).Zip(counties).ToDictionary();

        parentsBySample.TryAdd(job.Sample, new ParentMarkets(plan.Month()));
        return (MarketSales.Of(job.Market, counties[..job.Market.Counties.Count]),
            parentsBySample[job.Sample].Of(parents, county => loaded[(countyKeys[county], job.Sample, withSales)].Pairs));
    }

    /// <summary>A market that a partial run took from an earlier draft is made of that draft's counties.</summary>
    private async Task<CountyJob> JobOf(string key)
    {
        var job = countyJobs.GetValueOrDefault(key);
        for (var from = plan; job is null; job = from.Counties().FirstOrDefault(county => county.Key == key))
        {
            from = await stores.History.ReadPlan(from.Inputs.Reused ?? throw new InvalidOperationException($"No plan has the job {key}."));
        }

        return job;
    }

    private MarketSeries SeriesOf(MarketJob job, MarketResult? previous)
    {
        var recipe = plan.Inputs.Settings.RecipeOf(job.Family);
        recipe = recipe with { Settings = recipe.Settings with { Edition = plan.Inputs.Edition } };

        bool isReviewed = plan.Inputs.Edition != Edition.First;

        // A series that has had no level yet does not wait for its turn, so that none is first published without a second opinion.
        bool isDue = !job.SkipsOpinion || previous?.Series.Any(vintage => vintage.Series.Trimmed().IsEmpty) != false;
        return new MarketSeries(job.Name, job.Market, recipe, recipe.Through(plan.Month()))
        {
            Tiers = job.PriceTiers(),
            WithMedians = recipe.HasMedians,
            WithSecondOpinion = recipe.NeedsSecondOpinion && isReviewed && isDue,
            Restatement = new Restatement(plan.Month(), plan.Inputs.Settings.RestatedMonths, previous)
            {
                Reestimate = job.Reestimate,
                LinkAt = job.LinkAt,
                Withheld = job.Withheld,
                WatchesDrift = job.Family is null && isReviewed && !job.IsUnchecked,
            },
        };
    }
}
