using System.Text.Json.Nodes;
using Hpi.Cli.Output;

namespace Hpi.Cli.Tests.Commands;

public sealed class MessageTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Release_of_one_county_says_nothing_of_an_aggregate_unless_the_settings_name_it()
    {
        await Ingest();
        string said = (await Release("2024-09")).Error;
        Assert.DoesNotMatch("composite|national|division", said);
        Assert.Contains("\"frequency\": \"quarterly\" in settings.json", said);
        Assert.DoesNotContain(" --", said);
        Assert.Contains("composite-20", (await Tool.Succeeds("show", "--store", folder["store"], "--table", "manifest")).Out);

        folder.Write("store/settings.json", """
            {"tiers": false, "min_pairs": 3, "composites": {"west": {"2021-01": {"seattle": 1, "portland": 1}}}}
            """);
        said = (await Release("2024-10")).Error;
        Assert.Contains("Warning: west: cannot be computed", said);
        Assert.DoesNotMatch("composite-|national|division", said);
    }

    [Fact]
    public async Task Strict_release_keeps_a_doubtful_index_as_a_draft_and_a_strict_valuation_by_it_fails()
    {
        await Ingest();
        var kept = await Release("2024-10", "--strict");
        Assert.Equal((ExitCode.InDoubt, ""), (kept.ExitCode, kept.Out));
        Assert.Empty((await Tool.Succeeds("show", "--store", folder["store"], "--list")).Rows);

        string id = kept.Error.Split("--draft-id ")[1][..32];
        Assert.Equal(0, (await Release("2024-10", "--strict", "--draft-id", id)).ExitCode);

        string loans = folder.Write("loans.csv", "parcel_id,county_fips,sale_date,price\n1,53033,2022-05-02,400000\n");
        foreach (string[] source in (string[][])[["--store", folder["store"]], ["--deeds", folder["made/deeds"], "--min-pairs", "3"]])
        {
            Assert.Equal(ExitCode.InDoubt, (await Tool.Run(["value", loans, "--strict", .. source])).ExitCode);
        }
    }

    [Theory]
    [InlineData("case-shiller", "short-history")]
    [InlineData("smooth", "short-history")]
    [InlineData("fhfa", "short-history")]
    [InlineData("hedonic", "noisy-periods")]
    public async Task Doubt_stands_in_a_later_release_as_a_full_estimation_would_raise_it(string method, string code)
    {
        var homes = new MadeHomes(Months: 15, SalesPerMonth: method == "hedonic" ? 20 : 200) { Resold = 0.5, FirstYear = 2023 };
        await Tool.Succeeds("ingest", "--reference", folder.Write("settings.json", $$"""{"method": "{{method}}", "tiers": false}"""),
            "--store", folder["store"]);
        await Tool.Succeeds("ingest", folder.Write("homes.csv", homes.Csv()), "--county", "53033", "--store", folder["store"]);

        // One pair from years before hides nothing.
        string stray = folder.Write("stray.csv", "parcel_id,sale_date,price\nS1,2004-06-15,200000\nS1,2023-09-15,400000\n");
        await Tool.Succeeds("ingest", stray, "--county", "53033", "--store", folder["store"]);
        Assert.Equal(0, (await Release("2024-02")).ExitCode);
        foreach (string[] more in (string[][])[[], ["--reestimate"]])
        {
            var next = await Release("2024-03", ["--strict", "--draft", .. more]);
            Assert.Equal(ExitCode.InDoubt, next.ExitCode);
            Assert.Contains($"[doubt: {code}]", next.Error);
        }
    }

    [Fact]
    public async Task Release_records_how_its_files_were_read_and_doubts_a_partial_download_once()
    {
        await Ingest();
        await Tool.Succeeds("ingest", "--county", "53033", "--store", folder["store"], folder.Write("page.json", """
            {"exceededTransferLimit": true, "features": [{"attributes": {"parcel_id": "7", "sale_date": "2024-01-05", "price": 300000}}]}
            """));
        foreach (var (month, level) in ((string, string)[])[("2024-09", "doubt"), ("2024-10", "detail")])
        {
            Assert.Equal(level == "doubt", (await Release(month)).Error.Contains("only one page", StringComparison.Ordinal));
            var manifest = JsonNode.Parse((await Tool.Succeeds("show", "--store", folder["store"], "--table", "manifest")).Out);
            var coded = manifest["coded_notices"].AsArray().Select(notice => ((string)notice["code"], (string)notice["level"])).ToList();
            Assert.Contains(("partial-download", level), coded);
            Assert.Contains(("no-property-type", "detail"), coded);
        }
    }

    [Fact]
    public async Task Strict_index_fails_on_a_doubt_alone_and_quiet_leaves_only_the_warnings()
    {
        await Tool.Succeeds("simulate", "--out", folder["thin"], "--deeds", "1500", "--from", "2021-01");
        await Tool.Succeeds("simulate", "--out", folder["sound"], "--deeds", "60000", "--from", "2010-01", "--clean");
        var sound = await Tool.Run("index", folder["sound/deeds"], "--strict", "--quiet");
        Assert.Equal((0, ""), (sound.ExitCode, sound.Error));

        var thin = await Tool.Run("index", folder["thin/deeds"], "--min-pairs", "3", "--strict", "--quiet", "--out", folder["out"]);
        Assert.Equal(ExitCode.InDoubt, thin.ExitCode);
        Assert.All(thin.Error.TrimEnd().Split('\n'), line => Assert.Matches("^(Warning|--strict): ", line));
        var manifest = JsonNode.Parse(File.ReadAllText(folder["out/manifest.json"]));
        var coded = manifest["coded_notices"].AsArray();
        Assert.Equal(manifest["notices"].AsArray().Select(text => (string)text), coded.Select(notice => (string)notice["text"]));
        Assert.Contains(("second-opinion", "doubt"), coded.Select(notice => ((string)notice["code"], (string)notice["level"])));
    }

    [Fact]
    public async Task Notice_that_files_share_comes_once_under_a_short_name()
    {
        Directory.CreateDirectory(folder["downloads"]);
        foreach (int year in Enumerable.Range(2015, 5))
        {
            folder.Write($"downloads/{year}.csv", $"PIN,Sale Date,Sale Price\n1,{year}-03-15,{year}00\n2,{year}-04-15,{year}50\n");
        }

        foreach (string[] command in (string[][])[["index", "--min-pairs", "0"], ["ingest", "--store", folder["store"]]])
        {
            string[] lines = (await Tool.Succeeds([.. command, folder["downloads"]])).Error.Split('\n');
            Assert.Matches(
                "^(Warning: )?2015.csv and 4 more: ", Assert.Single(lines, line => line.Contains("Sale Price", StringComparison.Ordinal)));
        }
    }

    [Fact]
    public async Task Help_groups_every_option_with_the_usual_ones_first()
    {
        string help = (await Tool.Succeeds("index", "--help")).Out;
        string[] sections = help.Split("\n\n");
        Assert.Matches("(?s)^Usual options:\n  --out .*--county .*--method ", sections[3]);
        Assert.All(sections[3..^1], section => Assert.InRange(section.Split("\n  --").Length - 1, 3, 11));
        Assert.All(help.Split('\n'), line => Assert.InRange(line.Length, 0, 100));
        Assert.Equal(Cli.Commands.IndexCommand.Create(null).Options.Count - 1, help.Split("\n  --").Length - 1);
    }

    private async Task Ingest()
    {
        await Tool.Succeeds("simulate", "--out", folder["made"], "--deeds", "900", "--from", "2021-01");
        await Tool.Succeeds("ingest", folder["made/deeds"], "--store", folder["store"]);
        folder.Write("store/settings.json", """{"tiers": false, "min_pairs": 3}""");
    }

    private Task<ToolResult> Release(string month, params string[] more) =>
        Tool.Run(["release", "--store", folder["store"], "--month", month, .. more]);
}
