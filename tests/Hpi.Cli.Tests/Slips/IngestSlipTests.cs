using System.Text.RegularExpressions;
using static Hpi.Cli.Tests.Slips.MonthlyStore;

namespace Hpi.Cli.Tests.Slips;

public class IngestSlipTests
{
    private static async Task<List<string>> Checks(MonthlyStore store, string month) =>
        (await store.Run($"show --release {month} --draft --table checks")).Rows.ConvertAll(row => $"{row["check"]} {row["action"]}");

    [Fact]
    public async Task Download_under_the_name_of_the_history_holds_the_release_until_the_history_is_back()
    {
        using var store = await Open();
        await store.Ingest("history.csv", Deeds("2016-04"));
        Assert.Contains("committee publish --month 2016-03", await store.Refuses("release --month 2016-03"));
        Assert.Superset(new HashSet<string> { "lost-deeds hold", "blanked-months hold" }, (await Checks(store, "2016-03")).ToHashSet());

        await store.Ingest("history.csv", Deeds("history"));
        await store.Run("release --month 2016-03");
    }

    [Fact]
    public async Task Export_that_lacks_a_published_month_warns_and_one_that_blanks_a_month_holds()
    {
        static string Without(string months) =>
            string.Join('\n', Deeds("history").Split('\n').Where(line => !Regex.IsMatch(line, $",2015-0[{months}]-")));
        using var store = await Open();
        await store.Ingest("history.csv", Without("9"));
        await store.Run("release --month 2016-03 --draft");
        Assert.Equal(["lost-deeds warn"], await Checks(store, "2016-03"));

        await store.Ingest("history.csv", Without("789"));
        await store.Refuses("release --month 2016-03");
        Assert.Contains("blanked-months hold", await Checks(store, "2016-03"));
    }

    [Fact]
    public async Task County_that_loses_its_deeds_holds_the_release_unless_they_were_withdrawn()
    {
        using var store = await Open();
        await store.Ingest("pierce.csv", Deeds("history"), "--county 53053");
        await store.Run("release --month 2016-03");
        await store.Ingest("2016-04.csv", Deeds("2016-04"));
        await store.Ingest("pierce.csv", Deeds("2016-04"), "");
        Assert.Contains("lost-deeds (Pierce", await store.Refuses("release --month 2016-04"));

        await store.Run("withdraw pierce.csv --reason Unsound");
        await store.Run("release --month 2016-04");
    }

    [Theory]
    [InlineData(1.04)]
    [InlineData(0.00001)]
    public async Task Correction_under_a_new_name_trips_a_check_that_names_both_files_and_then_stays_a_notice(double factor)
    {
        using var store = await Open();
        await store.Ingest("corrected.csv", Deeds("2016-03", factor));
        await store.Run("release --month 2016-03");
        int sales = PlainCsv.Parse(Deeds("2016-03")).Count;
        Assert.Matches($"conflicting-prices,warn,.*2016-03.csv and corrected.csv .* {sales} sales, first at lines 2 and 2",
            (await store.Run("show --table checks")).Out);

        await store.Ingest("2016-04.csv", Deeds("2016-04"));
        Assert.Contains("2016-03.csv and corrected.csv", (await store.Run("release --month 2016-04")).Error);
        Assert.DoesNotContain("conflicting-prices warn", await Checks(store, "2016-04"));
    }

    [Fact]
    public async Task Run_with_no_store_names_a_file_and_its_correction_too()
    {
        using var folder = new TempFolder();
        var run = await Tool.Succeeds("index", folder.Write("a.csv", Deeds("history")), folder.Write("b.csv", Deeds("history", 1.01)));
        Assert.Matches("a.csv and .*b.csv give different prices", run.Error);
    }

    [Fact]
    public async Task Overlapping_files_that_agree_do_not_conflict_even_on_two_deeds_of_one_day()
    {
        const string Twice = "5000,2016-03-02,300000\n5000,2016-03-02,350000\n";
        using var store = await Open();
        await store.Ingest("2016-03.csv", Deeds("2016-03") + Twice);
        await store.Ingest("again.csv", Deeds("2016-03") + Twice);
        Assert.DoesNotContain("again.csv", (await store.Run("release --month 2016-03")).Error);
    }

    [Fact]
    public async Task Folder_ingested_again_without_options_is_read_as_before_until_they_are_forgotten()
    {
        using var store = await Open();
        string draft = (await store.Run("release --month 2016-03 --draft")).Out;
        int ingests = (await store.Log("ingest")).Count;

        Assert.Contains("--forget-options", (await store.Run("ingest in/")).Error);
        Assert.Equal(draft, (await store.Run("release --month 2016-03 --draft")).Out);
        Assert.Equal(ingests, (await store.Log("ingest")).Count);

        Assert.Contains("in no named county", (await store.Run("ingest in/ --forget-options")).Error);
        Assert.Equal(ingests + 1, (await store.Log("ingest")).Count);
    }

    [Fact]
    public async Task File_with_no_county_is_warned_of_even_quietly_but_only_beside_deeds_that_have_one()
    {
        using var store = await Open();
        Assert.Matches("Warning: week.csv: .*--county", (await store.Ingest("week.csv", Deeds("2016-04"), "--quiet")).Error);
        Assert.DoesNotContain("--county", (await store.Ingest("other.csv", Deeds("2016-05"), "--quiet --county 53033")).Error);

        using var unnamed = new MonthlyStore();
        await unnamed.Ingest("history.csv", Deeds("history"), "");
        Assert.DoesNotContain("--county", (await unnamed.Ingest("week.csv", Deeds("2016-04"), "--quiet")).Error);
    }

    [Fact]
    public async Task New_version_keeps_its_columns_and_dates_and_one_of_another_layout_keeps_its_county()
    {
        using var store = await Open();
        await store.Ingest("odd.csv", "Ref,When,Paid,price\n7,03/02/2016,300000,1\n",
            "--county 53053 --date-order dmy --column parcel_id=Ref --column sale_date=When --column price=Paid");
        await store.Ingest("odd.csv", "Ref,When,Paid,price,Post\n7,01/02/2016,310000,1,98402\n", "--column zip=Post");
        Assert.Matches("2016-02-01.*310,?000", (await store.Run("explain --parcel 7 --county 53053")).Out);

        string said = (await store.Ingest("odd.csv", Header + "7,2016-02-03,320000\n", "")).Error;
        Assert.Matches("(?s)in Pierce.*without its earlier columns, date order", said);
    }

    [Fact]
    public async Task Months_file_that_is_ingested_without_its_county_holds_the_release_until_it_has_one()
    {
        using var store = await Open();
        await store.Ingest("2016-04.csv", Deeds("2016-04"), options: "");
        Assert.Contains("2016-04.csv name no county", await store.Refuses("release --month 2016-04"));

        await store.Ingest("2016-04.csv", Deeds("2016-04"));
        await store.Run("release --month 2016-04");
        Assert.Equal("2016-04", await store.Latest());
    }

    [Fact]
    public async Task Log_has_each_ingest_and_change_of_settings_with_its_actor()
    {
        using var store = await Open();
        await store.Ingest("2016-03.csv", Deeds("2016-03", 1.01), "--actor Ann");
        await store.Ingest("settings.json", """{"tiers": false, "min_pairs": 12}""", "--reference --actor Bo");
        await store.Run("release --month 2016-03 --actor =Cy");
        await store.Run("withdraw 2016-03.csv --reason Wrong");
        await store.Run("committee restore-file --file 2016-03.csv --reason Right --actor Di");
        await store.Ingest("2016-03.csv", Deeds("2016-03", 1.01));

        var log = (await store.Run("committee log")).Rows[^7..];
        Assert.Equal(
            ["ingest Ann", "ingest Bo", "change-settings Bo", "draft '=Cy", "publish '=Cy", $"withdraw-file {Environment.UserName}",
                "restore-file Di"],
            log.Select(row => $"{row["act"]} {row["actor"]}"));
        Assert.Contains((await store.Run("files")).Rows.Single(row => row["name"] == "2016-03.csv")["sha256"], log[0]["changes"]);
        Assert.Equal("min_pairs is 12 (was 10)", log[2]["changes"]);
        await Tool.Refuses("committee", "hold", "--month", "2016-04", "--reason", "Late", "--actor", " ", "--store", store.Root);
    }

    [Fact]
    public async Task Made_up_counties_and_areas_beyond_the_limits_are_refused()
    {
        using var store = await Open();
        string Rows(string column, int count, Func<int, string> area) => store.Folder.Write($"{column}.csv",
            $"parcel_id,sale_date,price,{column}\n" + string.Concat(Enumerable.Range(0, count).Select(i =>
                $"{i},2015-01-05,300000,{area(i)}\n{i},2016-01-05,330000,{area(i)}\n")));
        string counties = Rows("county", 10_001, i => $"Shire {i}");
        Assert.Contains("limit of 10,000 counties", await Tool.Refuses("index", counties, "--by", "county"));
        Assert.Contains("limit of 10,000 counties", await Tool.Refuses("ingest", counties, "--store", store.Root));
        Assert.Contains("limit of 50,000", await Tool.Refuses("index", Rows("zip", 50_001, i => $"{10_000 + i}"), "--by", "zip"));

        var markets = Enumerable.Range(0, 5001).Select(i => $$""" "m{{i}}": {"counties": ["53033"]}""");
        store.EditSettings($$"""{"markets": { {{string.Join(',', markets)}} } }""");
        Assert.Contains("limit of 5,000", await store.Refuses("release --month 2016-03"));
    }
}
