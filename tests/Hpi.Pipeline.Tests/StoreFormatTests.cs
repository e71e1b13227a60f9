using Hpi.Core.Time;
using Hpi.Formats.Series;
using Hpi.Pipeline.Ingesting;
using Hpi.Pipeline.Integrity;
using Hpi.Pipeline.Publishing;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Tests;

public class StoreFormatTests
{
    [Theory]
    [InlineData("store-format-1.zip")]
    [InlineData("store-format-1-released.zip")]
    [InlineData("store-format-2.zip")]
    public async Task Store_of_an_earlier_version_opens_whole_and_gives_the_next_release(string sample)
    {
        using var store = await TestStore.OfSample(sample);
        var old = await store.Releases.Published();
        Assert.Empty((await new Upkeep(store.Store).Check()).Faults);
        Assert.Equal(await store.Table(old, "index.csv"), PlainCsv.Parse(SeriesCsv.Text(await store.Releases.AllSeries(old))));

        var next = await store.Publish(old.Month + 1);
        Assert.Empty(await store.Table(next, "revisions.csv"));
        Assert.Equal(Month.Of(2024, 11), (await store.Series(next)).Last.FirstMonth);
        Assert.Empty((await new Upkeep(store.Store).Check()).Faults);
    }

    [Theory]
    [InlineData("store-format-1-released.zip")]
    [InlineData("store-format-1-fhfa.zip")]
    [InlineData("store-format-2.zip")]
    public async Task Release_of_each_format_comes_out_the_same_again(string sample)
    {
        using var store = await TestStore.OfSample(sample);
        Assert.Empty(await new Verifier(store.Store).Differences(await store.Releases.Published()));
    }

    [Fact]
    public async Task Forecasts_of_version_0_1_verify_by_its_rules_with_the_tier_that_it_refused()
    {
        using var store = await TestStore.OfSample("store-format-1-forecast.zip");
        var old = await store.Releases.Published();

        Assert.Equal("none", (await store.Table(old, "forecast.methods.csv")).Single(row => row["series"] == "seattle.low")["method"]);
        Assert.Contains("forecast-slump.backtest.csv", old.Files.Keys);
        Assert.Empty(await new Verifier(store.Store).Differences(old));
    }

    [Fact]
    public async Task File_read_before_neighborhoods_were_known_is_named_and_is_read_again_when_it_is_ingested_again()
    {
        using var store = await TestStore.OfSample("store-format-1.zip");
        await store.Settings("""{"by": "neighborhood"}""");
        var next = await store.Publish((await store.Releases.Published()).Month + 1);
        Assert.Contains(await store.Notices(next), notice => notice.Contains("knew no neighborhoods", StringComparison.Ordinal));
        Assert.Empty(await new Verifier(store.Store).Differences(next));

        var ingest = new Ingest(store.Store);
        var old = (await ingest.All())[0];
        var again = await ingest.Add(store.Store.AsInput(Paths.Original(old.Original.Sha256), old.Original.Name), old.Options);
        Assert.Equal((null, 0), (old.Report.InNeighborhoods, again.Report.InNeighborhoods));
    }
}
