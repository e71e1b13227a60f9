using Hpi.Core.Geography;
using Hpi.Core.Simulation;
using Hpi.Core.Time;
using Hpi.Pipeline.Integrity;
using Hpi.Pipeline.Publishing;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Steps;
using Hpi.Pipeline.Storage;
using static Hpi.Pipeline.Tests.TestStore;

namespace Hpi.Pipeline.Tests.Steps;

public class CacheTests
{
    private static readonly Month Start = December - 12;
    private static readonly County Rural = new("53001");
    private static readonly Dictionary<County, List<SimulatedDeed>> Deeds = new[] { King, Rural }
        .ToDictionary(county => county, county => CountySimulator.Run(county, Small with { Deeds = 3000, CondoShare = 0.2 }));

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public async Task Releases_over_late_corrected_and_withdrawn_files_equal_a_computation_from_scratch(int seed)
    {
        using var store = await Started();
        var (random, revised) = (new Random(seed), 0);
        for (var month = Start + 1; month <= Start + 9; month += 1)
        {
            await AddMonth(store, month);
            var (county, earlier) = (random.Next(2) == 0 ? King : Rural, Start + 1 + random.Next(month - Start));
            var deeds = Deeds[county].Where(deed => deed.Recorded == earlier);
            await (((month - Start + seed) % 3) switch
            {
                // The late file sorts first by name, and repeats some deeds of the history, so it changes which copies are kept.
                0 => store.Add($"0-late-{month}.csv", county, Deeds[county].Where(deed => deed.Recorded < Start && random.Next(40) == 0)
                    .Select((deed, i) => i % 2 == 0 ? deed : deed with { Date = deed.Date.AddDays(-200) })),
                1 => store.Add($"{county}-{earlier}.csv", county, deeds.Select(deed => deed with { Price = deed.Price + 1000 })),
                _ => store.Committee.Withdraw($"{county}-{(earlier == month ? Start + 1 : earlier)}.csv", "test"),
            });

            var release = await store.Draft(month);
            await store.Committee.Publish(month, "test", overrule: true);
            Assert.Empty(await new Verifier(store.Store).Differences(release));
            revised += (await store.Table(release, "late-deeds.csv")).Count > 0 ? 1 : 0;
        }

        Assert.InRange(revised, 8, 9);
    }

    [Fact]
    public async Task Requests_and_the_cache_do_not_grow_with_the_monthly_files()
    {
        using var store = await Started();
        var reads = new List<int>();
        for (var month = Start + 1; month <= Start + 12; month += 1)
        {
            await AddMonth(store, month);
            var (steps, opened) = (new ReleaseSteps(store.Store, store.Clock), 0);
            var plan = await steps.Plan(new RunRequest(month));
            await new ReleaseSteps(new ObservedStore(store.Store, _ => Interlocked.Increment(ref opened)), store.Clock).Pair(plan.Id, 0);
            reads.Add(opened);
        }

        Assert.Equal(reads[..3], reads[^3..]);
        Assert.Equal(7, await store.Store.Files(Paths.Cache).CountAsync());
    }

    [Fact]
    public async Task Run_whose_pairs_another_run_has_replaced_pairs_them_again()
    {
        using var store = await Started();
        using var undisturbed = await Started();
        await AddMonth(store, Start + 1);
        await AddMonth(undisturbed, Start + 1);
        var steps = new ReleaseSteps(store.Store, store.Clock);
        var plan = await steps.Plan(new RunRequest(Start + 1));
        await steps.Pair(plan.Id, 0);

        await AddMonth(store, Start + 2);
        await store.Draft(Start + 2);
        Assert.Equal((await undisturbed.Draft(Start + 1)).Files, (await steps.RunAll(plan)).Files);
    }

    [Fact]
    public async Task Large_county_with_text_ids_pairs_the_same_from_the_cache()
    {
        // So many deeds are sorted into buckets, which moves their rows and must move the cached keys with them.
        using var store = new TestStore();
        await store.Settings("""{"tiers": false}""");
        var deeds = CountySimulator.Run(King, Small with { Deeds = 80_000 });
        await store.Add("king.csv", King, deeds.Where(deed => deed.Recorded < December));
        await store.Publish(December - 1);
        await store.Add("december.csv", King, deeds.Where(deed => deed.Recorded == December));

        Assert.Empty(await new Verifier(store.Store).Differences(await store.Publish(December)));
    }

    [Fact]
    public void Many_small_markets_take_turns_at_the_second_opinion()
    {
        var jobs = Counties.All.Take(240).Select(Market.Of).Select(market => new MarketJob(market.Name, market, "", false, [])).ToList();
        var (many, few, year) = (new Reviews(jobs), new Reviews(jobs[..100]), Enumerable.Range(0, 12).Select(i => Start + i).ToList());

        Assert.All(jobs, job => Assert.Single(year, month => many.IsDue(job, month)));
        Assert.All(year, month => Assert.InRange(jobs.Count(job => many.IsDue(job, month)), 8, 35));
        Assert.All(year, month => Assert.True(few.IsDue(jobs[0], month)));
    }

    [Fact]
    public async Task Series_that_first_has_levels_gets_its_second_opinion_out_of_turn()
    {
        using var store = new TestStore();
        await store.Settings("""{"by": "zip", "tiers": false, "min_pairs": 1}""");
        var deeds = CountySimulator.Run(King, Small with { Deeds = 40_000, Zips = 110 });
        var late = deeds.Where(deed => deed.Zip == deeds[0].Zip).Skip(1).ToList();
        await store.Add("king.csv", King, deeds.Except(late));
        await store.Publish(December - 1);
        await store.Add("late.csv", King, late);
        var release = await store.Publish(December);

        string name = $"zip-{deeds[0].Zip:D5}";
        Assert.True((await store.Store.ReadPlan(release.Id)).Markets().Single(job => job.Name == name).SkipsOpinion);
        Assert.NotNull((await store.Releases.ManifestOf(release)).Series.Single(series => series.Name == name).Doubt);
    }

    [Fact]
    public async Task Long_table_is_kept_compressed_and_is_checked_and_rebuilt_as_any_other()
    {
        using var store = new TestStore();
        await store.Settings("""{"by": "zip", "tiers": false, "min_pairs": 0, "weights": "none"}""");
        await store.Add("king.csv", King, CountySimulator.Run(King, Small with { Deeds = 60_000, Zips = 270 }));
        var release = await store.Publish(December);
        string path = Path.Combine(store.Store.Root, release.PathOf("index.csv"));
        var (rows, bytes) = (await store.Table(release, "index.csv"), await File.ReadAllBytesAsync(path));
        Assert.Equal((true, false), (release.Compressed.Contains("index.csv"), release.Compressed.Contains("coverage.csv")));
        Assert.Equal((await store.Releases.AllSeries(release)).Sum(series => series.Points.Length), rows.Count);

        foreach (var harm in (Harm[])[Harm.Alter, Harm.Cut, Harm.Delete])
        {
            harm.Apply(path, new Random(1));
            await Assert.ThrowsAsync<DamageException>(() => store.Table(release, "index.csv"));
        }

        Assert.Empty((await new Upkeep(store.Store).Repair()).Faults);
        Assert.Equal(bytes, await File.ReadAllBytesAsync(path));
    }

    private static async Task<TestStore> Started()
    {
        var store = new TestStore();
        await store.Settings("""{"by": "zip", "min_pairs": 2}""");
        foreach (var (county, deeds) in Deeds)
        {
            await store.Add($"{county}.csv", county, deeds.Where(deed => deed.Recorded <= Start));
        }

        await store.Publish(Start);
        return store;
    }

    private static Task AddMonth(TestStore store, Month month) => Task.WhenAll(
        Deeds.Select(one => store.Add($"{one.Key}-{month}.csv", one.Key, one.Value.Where(deed => deed.Recorded == month))));
}
