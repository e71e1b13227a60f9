using System.Net;
using Azure.Data.Tables;
using Hpi.Core.Time;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Steps;
using Hpi.Pipeline.Storage;

namespace Hpi.Functions.Tests.Routes;

public sealed class CheckTests
{
    [Fact]
    public async Task Damage_to_blobs_and_tables_is_named_and_is_mended_by_a_repair_and_by_a_run()
    {
        await using var site = await Site.Start();
        var (api, files) = (site.Api, MadeDeeds.Files(counties: 1));
        await MadeDeeds.Seed(site.Store, files, "2016-09");
        string id = (string)(await api.Get("releases/latest"))["id"], series = await api.Anonymous.GetStringAsync("series/seattle");
        var tables = new TableServiceClient(site.Emulator.Ports.ConnectionString);
        Assert.True((bool)(await api.Get("check"))["sound"]);
        Assert.Equal(HttpStatusCode.Unauthorized, (await api.Anonymous.GetAsync("check")).StatusCode);

        var points = tables.GetTableClient("Points");
        await points.UpdateEntityAsync(new TableEntity(id, "seattle") { ["Value"] = """{"name":"seattle"}""" }, Azure.ETag.All);
        await points.DeleteEntityAsync(id, "seattle.low");
        await site.Store.WriteText(Paths.ReleaseFile(id, "index.csv"), "series,period,index\n");
        foreach (var (route, code) in new[]
        {
            ("series/seattle", "damaged-in-store"), ("series/seattle.low", "lost-from-store"),
            ("releases/2016-09/files/index.csv", "damaged-in-store"),
        })
        {
            var problem = await api.Get(route, HttpStatusCode.InternalServerError);
            Assert.Equal(code, (string)problem["code"]);
            Assert.Matches($"{id}.*POST repair", (string)problem["detail"]);
        }

        var faults = (await api.Get("check?release=2016-09"))["faults"].AsArray();
        Assert.Equal([true, true, true], faults.Select(one => (bool)one["repairable"]));
        await tables.GetTableClient("Ledger").DeleteEntityAsync("log", "0000000002");
        await api.Get("releases", HttpStatusCode.InternalServerError);
        var repair = await api.Post("repair", null);
        Assert.Equal((true, 4), ((bool)repair["sound"], repair["repaired"].AsArray().Count));
        Assert.Equal(series, await api.Anonymous.GetStringAsync("series/seattle"));

        await tables.GetTableClient("Files").DeleteEntityAsync("deeds", "auto_002f53033.csv");
        await site.Store.Delete(await site.Store.Files("markets").SingleAsync());
        await site.Store.WriteText(await site.Store.Files("deeds").SingleAsync(), "PAR1");
        await site.Store.WriteText(await site.Store.Files("cache/deeds").SingleAsync(), "cut");
        var run = await api.Run(new { month = "2016-10", publish = true });
        Assert.Equal(3, run["repairs"].AsArray().Count);
        MadeDeeds.AssertSame(await MadeDeeds.ByCommandLine(files, ["2016-09", "2016-10"]), await api.Files("2016-10"));
        Assert.True((bool)(await api.Get("check"))["sound"]);
    }

    [Fact]
    public async Task Pruning_removes_a_superseded_draft_from_the_blobs_and_the_tables()
    {
        await using var site = await Site.Start();
        await MadeDeeds.Seed(site.Store, MadeDeeds.Files(counties: 1), "2016-09");
        var steps = new ReleaseSteps(site.Store, TimeProvider.System);
        async Task<string> Draft(bool reestimate) =>
            (await steps.RunAll(await steps.Plan(new RunRequest(Month.Of(2016, 10)) { Reestimate = reestimate }))).Id;
        var (superseded, latest) = (await Draft(reestimate: true), await Draft(reestimate: false));
        Assert.Equal(HttpStatusCode.Unauthorized, (await site.Api.Anonymous.PostAsync("prune", null)).StatusCode);

        var pruned = await site.Api.Post("prune?actor=operator", null);
        Assert.Equal(1, (int)pruned["drafts"]);
        Assert.InRange((long)pruned["bytes"], 50_000, 5_000_000);
        Assert.Empty(await site.Store.List(Table.Points, superseded).ToListAsync());
        Assert.Equal(latest, (string)(await site.Api.Get("drafts/2016-10"))["id"]);
        Assert.True((bool)(await site.Api.Get("check"))["sound"]);
    }
}
