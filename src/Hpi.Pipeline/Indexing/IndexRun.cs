using System.Collections.Concurrent;
using Hpi.Core;
using Hpi.Core.Aggregation;
using Hpi.Core.Attribution;
using Hpi.Core.Deeds;
using Hpi.Core.Families;
using Hpi.Core.Families.Fhfa;
using Hpi.Core.Families.Quarterly;
using Hpi.Core.Geography;
using Hpi.Core.Machine;
using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.Screening;
using Hpi.Core.Seasonal;
using Hpi.Core.Series;
using Hpi.Core.Smooth;
using Hpi.Core.Time;
using Hpi.Pipeline.Steps;

namespace Hpi.Pipeline.Indexing;

/// <summary>One series of a run, with its market.</summary>
/// <param name="Breakpoints">Those of the market's tiers.</param>
internal sealed record IndexedSeries(Market Market, Vintage Vintage, IReadOnlyList<Breakpoints> Breakpoints)
{
    public IndexSeries Series => Vintage.Series;

    public Selection Selection => new(Series.Name, Market, Breakpoints);
}

/// <summary>Deeds turned into indices in one go, with no store.</summary>
internal sealed class IndexRun
{
    // By the name of a sample, what screening made of each county.
    private readonly Dictionary<string, Dictionary<County, ScreenedCounty>> samples = [];
    private readonly Dictionary<ScreenedCounty, MarketSales> sales = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentBag<IReadOnlyList<PriceConflict>> conflicts = [];
    private readonly CancellationToken cancellation;
    private readonly Month through;
    private readonly Lazy<Nesting> nesting;
    private readonly ParentMarkets parents;

    public IndexRun(DeedFiles input, IndexRequest request, Action<string> progress, CancellationToken cancellation = default)
    {
        request = request.For(input);
        (Input, Request, this.cancellation) = (input, request, cancellation);
        progress($"Screening and pairing {input.Deeds.Count:N0} deeds");
        Screen();
        through = sales.Keys.Where(county => county.Sales.Count > 0)
            .Aggregate(default(Month), (latest, county) => county.Sales.Last > latest ? county.Sales.Last : latest);
        (nesting, parents) = (new(() => new Nesting(input.Deeds.Counties, Metro.BuiltIn, request.Tables.Delineation)), new(through));

        var markets = request.Recipes().SelectMany(recipe => Estimate(recipe, progress)).ToList();
        Markets = [.. markets.Select(market => market.Result).OrderBy(result => result.Series[0].Series.Name)];
        var estimated = markets
            .SelectMany(one => one.Result.Series, (one, vintage) => new IndexedSeries(one.Market, vintage, one.Result.Breakpoints))
            .ToList();
        Series = [.. estimated.Concat(request.Families.Count == 0 ? [] : Derived(estimated)).OrderBy(one => one.Series.Name)];
    }

    public DeedFiles Input { get; }

    public IndexRequest Request { get; }

    /// <summary>In the sample of the first family asked for.</summary>
    public IReadOnlyDictionary<County, ScreenedCounty> Counties => CountiesOf(Request.Recipes()[0]);

    public ScreeningCounts Counts => CountsOf(Request.Recipes()[0]);

    public IReadOnlyList<MarketResult> Markets { get; }

    /// <summary>By name, including those that the pairs could not support, which are empty.</summary>
    public IReadOnlyList<IndexedSeries> Series { get; }

    /// <summary>The Raw set is left out where it was made only for the Square set's sake.</summary>
    public IEnumerable<IndexedSeries> Published =>
        Series.Where(one => !one.Series.IsEmpty && (one.Series.Name.Family != Family.Raw || Request.Families.Contains(Family.Raw)));

    /// <summary>What became of the deeds in each of FHFA's samples that was asked for.</summary>
    public IEnumerable<SampleCounts> Samples => Request.Recipes().OfType<FhfaRecipe>()
        .Select(recipe => new SampleCounts(recipe, CountsOf(recipe), Request.Tables.LoanLimits is not null));

    /// <summary>A market's pairs and sales, by default in the sample of the first family asked for.</summary>
    public MarketSales SalesOf(Market market, Recipe? recipe = null) =>
        MarketSales.Of(market, [.. market.Counties.Select(county => sales[CountiesOf(recipe ?? Request.Recipes()[0])[county]])]);

    /// <summary>The markets of one level that the deeds fall in, by default in the sample of the first family asked for.</summary>
    public IReadOnlyList<Market> MarketsAt(AreaLevel level, Recipe? recipe = null)
    {
        var counties = CountiesOf(recipe ?? Request.Recipes()[0]);
        return Market.At(level, [.. counties.Keys], Metro.BuiltIn, county => sales[counties[county]].Zips(), Request.Tables.Delineation,
            county => sales[counties[county]].WithPairs(counties[county].Neighborhoods));
    }

    /// <summary>Makes the series of any market that the deeds fall in, whether or not the request asks for it.</summary>
    public MarketResult Estimate(Market market, Recipe recipe, Tiers? tiers) =>
        new MarketSeries(recipe.NameOf(market, Request.Settings.PropertyType), market, recipe, through)
        {
            Tiers = tiers,
            WithMedians = Request.Medians,
            WithSecondOpinion = recipe.NeedsSecondOpinion,
            Parent = parents.Of(recipe.ParentsOf(market, nesting), county => CountiesOf(recipe)[county].Pairs),
        }.Of(SalesOf(market, recipe), cancellation);

    /// <summary>What one of the series is made of, so that it can be made again by any method.</summary>
    public IndexInput InputOf(IndexedSeries one)
    {
        var (pairs, counties) = (SalesOf(one.Market).Pairs, Counties);
        var parent = parents.Of(nesting.Value.ParentsOf(one.Market), county => counties[county].Pairs);
        var whole = new IndexInput(one.Series.Name, pairs) { Parent = parent, Through = through, Cancellation = cancellation };
        return one.Series.Name.Tier is null
            ? whole
            : whole with { Pairs = pairs.Where(one.Selection.Holds), Parent = new NestedMarket(pairs, parent, through) };
    }

    /// <summary>What the user should know of the deeds that no market took, and of each series.</summary>
    public IEnumerable<Notice> Notices() =>
    [
        .. Request.By == AreaLevel.Neighborhood ? NeighborhoodNotices.Of(Counties, Request.Settings.Method) : Unplaced(),
        .. Counts.Notices(),
        .. Request.Settings.Method == IndexMethod.Smooth && Request.Settings.MinPairs > new IndexSettings().MinPairs
            ? [IdleMinimum] : (Notice[])[],
        .. Input.Files.Count > 1 ? Conflicts() : [],
        .. Samples.SelectMany(sample => sample.Notices()),
        .. Request.Families.Contains(Family.Square) && Request.Tables.Fhfa.Count == 0 ? [NoFhfa] : (Notice[])[],
        .. WithCause(Series.SelectMany(series => series.Vintage.Notices)),
    ];

    private static Notice IdleMinimum => new("idle-setting", $"{Setting.MinPairs} has no effect on the smooth method.",
        $"It leaves a period blank by its standard error, which {Setting.MaxError} limits.");

    private static Notice NoFhfa => new("no-fhfa-series", $"With no {Setting.Fhfa.To("FILE")}, the square set is only interpolated: " +
        $"nothing extends it, or stands in for an area with too few pairs.");

    /// <summary>Where there is no index and hardly a pair, the largest county's deeds show why, which a series cannot know.</summary>
    private IEnumerable<Notice> WithCause(IEnumerable<Notice> notices)
    {
        if (Published.Any() || Input.Deeds.Count == 0 || Request.Settings.Method.UsesFeatures
            || 50 * Counts.Pairs.GetValueOrDefault(PairFate.Used) > Counts.Deeds.GetValueOrDefault(Fate.Kept))
        {
            return notices;
        }

        var (county, screened) = Counties.MaxBy(county => county.Value.Counts.Deeds.Values.Sum());
        var cause = PairShortage.Cause(new Histories(Input.Deeds[county], Request.Settings.Screening.InForce()), screened);
        return notices.Where(notice => !notice.Cause.Equals(ThinMarketNotices.NoPairs.Cause))
            .Append(Counties.Count > 1 ? cause.About(Core.Geography.Counties.Title(county)) : cause);
    }

    private Dictionary<County, ScreenedCounty> CountiesOf(Recipe recipe) => samples[recipe.SampleName(Request.Settings.PropertyType)];

    private ScreeningCounts CountsOf(Recipe recipe) => ScreeningCounts.Sum([.. CountiesOf(recipe).Values.Select(county => county.Counts)]);

    /// <summary>Screens each county once for each sample, however many recipes share it.</summary>
    private void Screen()
    {
        var (present, all) = (Input.Deeds.Counties, new Sample(Request.Settings.PropertyType, Request.Settings.Screening));
        var recipes = Request.Recipes().DistinctBy(recipe => recipe.SampleName(all.Type)).ToList();
        var screened = Work.Map(present.Count, i =>
        {
            var histories = new Histories(Input.Deeds[present[i]], all.Safeguards);
            var results = recipes.ConvertAll(recipe =>
                Screener.Screen(histories, recipe.Narrow(all, present[i], Request.Tables.LoanLimits), Request.Trace, cancellation));
            if (Input.Files.Count > 1)
            {
                conflicts.Add(PriceConflict.Among(PriceConflict.Candidates(histories), histories.Blocks, results[0].Fates));
            }

            return results;
        }, cancellation: cancellation);

        for (int sample = 0; sample < recipes.Count; sample++)
        {
            var counties = samples[recipes[sample].SampleName(all.Type)] = [];
            for (int i = 0; i < present.Count; i++)
            {
                var county = counties[present[i]] = screened[i][sample];
                sales[county] = new MarketSales(county.Pairs, new(county.Sales));
            }
        }
    }

    private Estimated[] Estimate(Recipe recipe, Action<string> progress)
    {
        // FHFA's divisions are built up from the states.
        var level = recipe is FhfaRecipe && Request.By == AreaLevel.Division ? AreaLevel.State : Request.By;
        var delineation = Request.Tables.Delineation;
        var markets = MarketsAt(level, recipe).Where(market => recipe.Covers(market, delineation)).ToList();
        return Work.Map(markets.Count, i =>
        {
            progress($"Estimating market {i + 1} of {markets.Count}: {markets[i].Name}");
            return new Estimated(markets[i], Estimate(markets[i], recipe, Request.PriceTiers()));
        }, cancellation: cancellation);
    }

    private IndexedSeries[] Derived(List<IndexedSeries> series)
    {
        var tables = Request.Tables;
        var buildUp = tables.HousingStock is { } stock ? new BuildUp(stock, Request.Settings.Base, Request.MaxMissingWeight) : null;
        var raw = series.Where(one => one.Series.Name.Family == Family.Raw).Select(one => (one.Market, one.Series));
        List<DerivedSeries> made = [.. Request.Families.SelectMany(family => family == Family.Square
            ? new SquareSet(tables.Fhfa, tables.Delineation, through).Of([.. raw], [Request.By])
            : (family.IsFhfa() ? buildUp?.Of(family, series.Select(one => one.Series)) : null) ?? [])];
        return Work.Map(made.Count,
            i => new IndexedSeries(made[i].Market, Vintage.Of(made[i], through).Adjusted(AdjustmentSettings.For(made[i].Series.Name)), []),
            cancellation: cancellation);
    }

    private IEnumerable<Notice> Conflicts() => PriceConflict.Merged(conflicts.SelectMany(county => county))
        .Select(conflict => conflict.Notice() with { Remedy = "If one file corrects the other, leave out the wrong one." });

    private Notice[] Unplaced()
    {
        var left = Counties.Keys.Except(Series.SelectMany(series => series.Market.Counties)).ToList();
        var method = Request.Settings.Method;
        long pairs = Request.By == AreaLevel.Zip
            ? Counties.Values.Sum(county => NeighborhoodNotices.Count(county, method, place => place.Zip == 0))
            : left.Sum(county => NeighborhoodNotices.Count(Counties[county], method, _ => true));
        Notice[] Since(string cause, Message remedy) =>
            [new("unplaced-pairs", $"{pairs:N0} {method.Observation}s are in no {Request.By.Name()}: {cause}.", remedy)];

        return pairs == 0 ? []
            : Request.By == AreaLevel.Zip
                ? Since("their deeds have no ZIP code", $"Name its column with {Setting.Column.To("zip=HEADER")}.")
            : left.Contains(County.Unknown) ? Since("their deeds name no county", $"Give it with {Setting.County.To("FIPS")}.")
            : Since($"they are in {Prose.List(left.Select(Core.Geography.Counties.Title), 5)}", $"Use {Setting.By.To("county")} for them.");
    }

    private sealed record Estimated(Market Market, MarketResult Result);
}
