using System.Text.Json.Nodes;
using Hpi.Cli.Tests.Reports;

namespace Hpi.Cli.Tests.Commands;

public sealed class SingleSalesCommandTests : IDisposable
{
    private static readonly MadeHomes Once = new(Months: 18), Resold = new(Months: 60, SalesPerMonth: 100) { Resold = 0.4 };
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Manifest_and_report_give_the_coefficients_and_the_fit()
    {
        await Tool.Succeeds("index", folder.Write("homes.csv", Once.CsvWithoutIds()), "--method", "hedonic", "--out", folder["out"]);
        var fit = JsonNode.Parse(File.ReadAllText(folder["out/manifest.json"]))["series"][0]["fit"]["regression"];
        var area = fit["features"][0];
        Assert.Equal(("rolling", 24, "living_area"), ((string)fit["formula"], (int)fit["span"], (string)area["name"]));
        Assert.Equal(0.7, (double)area["coefficients"][0]["estimate"], 0.02);
        Assert.Equal(0.1, (double)fit["residual_deviation"], 0.005);

        await using var tab = await Tab.Open(folder["out/report.html"]);
        string card = await tab.Text("#regression");
        Assert.Contains(FormattableString.Invariant($"{(double)area["coefficients"][0]["estimate"]:F4}"), card);
        Assert.Contains("25 values absorbed", card);
        Assert.DoesNotContain("pairs", await tab.Text("main"), StringComparison.OrdinalIgnoreCase);
        Assert.Empty(tab.Faults);
    }

    [Fact]
    public async Task Overlapping_downloads_with_no_ids_give_the_index_of_one_whole_file()
    {
        // Two like homes sell on one day in the overlap, and both count.
        string twin = Once.CsvWithoutIds(sale => sale.Month == 8).Split('\n')[1] + "\n";
        string Download(string name, int from, int to) =>
            folder.Write(name, Once.CsvWithoutIds(sale => sale.Month >= from && sale.Month <= to).TrimEnd() + "\n" + twin);
        var whole = await Tool.Succeeds("index", Download("whole.csv", 0, 17), "--method", "hedonic");

        // A data frame has saved one of them again, and written its last column as decimals.
        string[] lines = File.ReadAllLines(Download("late.csv", 6, 17));
        File.WriteAllLines(folder["late.csv"], [lines[0], .. lines.Skip(1).Select(line => line + ".0")]);
        var both = await Tool.Succeeds("index", Download("early.csv", 0, 11), folder["late.csv"], "--method", "hedonic");
        Assert.Equal(whole.Rows, both.Rows);
        Assert.Contains($"{(6 * Once.SalesPerMonth) + 1:N0} duplicate", both.Error);
    }

    [Fact]
    public async Task Report_of_repeat_sales_draws_the_hedonic_and_the_ratio_index_beside_it()
    {
        string sales = folder.Write("homes.csv", Resold.Csv());
        await Tool.Succeeds("index", sales, "--compare", "hedonic", "--compare", "spar", "--out", folder["out"]);
        var (ours, hedonic) = (PlainCsv.Read(folder["out/index.csv"]), (await Tool.Succeeds("index", sales, "--method", "hedonic")).Rows);
        Assert.Equal((await Tool.Succeeds("index", sales)).Rows, ours);

        var year = ours.Take(12).ToList();
        double scale = year.Sum(row => row.Number("index"))
            / hedonic.Where(row => year.Exists(one => one["period"] == row["period"])).Sum(row => row.Number("index"));
        await using var tab = await Tab.Open(folder["out/report.html"]);
        var (_, values) = await tab.Read("levels");
        Assert.Equal(scale * hedonic[^1].Number("index"), values[^2], 1e-4);
        Assert.Contains("the ratio index of the same deeds", await tab.Text("#levels"));
        Assert.Empty(tab.Faults);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Index_and_inspect_give_the_commands_that_do_without_pairs(bool hasIds)
    {
        string sales = folder.Write("homes.csv", hasIds ? Once.Csv() : Once.CsvWithoutIds());
        string refusal = await Tool.Refuses("index", sales, "--county", "King, WA");
        var inspected = await Tool.Run("inspect", sales, "--county", "King, WA");
        foreach (string method in (string[])["hedonic", "spar"])
        {
            Assert.All([refusal, inspected.Out], text => Assert.Contains($"hpi index {sales} --county 'King, WA' --method {method}", text));
            Assert.Equal(18, (await Tool.Succeeds("index", sales, "--county", "King, WA", "--method", method)).Rows.Count);
        }
    }

    [Fact]
    public async Task Advice_comes_with_a_weak_index_and_not_with_a_sound_one_or_without_features()
    {
        async Task<bool> Advises(string csv) =>
            (await Tool.Run("index", folder.Write("homes.csv", csv))).Error.Contains("--method hedonic");
        Assert.True(await Advises(Resold.Csv(sale => sale.Month < 24)));
        Assert.False(await Advises(Resold.Csv()));
        Assert.False(await Advises(Bare(Once.Csv())));
    }

    [Theory]
    [InlineData("hedonic")]
    [InlineData("spar")]
    public async Task Sales_under_a_stand_in_id_count_as_those_with_none_do(string method)
    {
        string standIns = string.Concat(Once.Sales().Select(sale => Once.Row(sale with { Parcel = 999_999_999 }) + "\n"));
        async Task<IEnumerable<double>> Index(string csv) =>
            (await Tool.Succeeds("index", folder.Write("homes.csv", csv), "--method", method)).Rows.Select(row => row.Number("index"));
        Assert.All((await Index(Once.CsvWithoutIds())).Zip(await Index($"{MadeHomes.Header}\n{standIns}")),
            both => Assert.Equal(both.First, both.Second, 0.1));
    }

    [Fact]
    public async Task Evaluate_adds_both_methods_and_leaves_the_rows_of_repeat_sales_as_they_were()
    {
        async Task<List<Dictionary<string, string>>> Evaluate(string csv) =>
            (await Tool.Succeeds("evaluate", folder.Write("homes.csv", csv), "--frequency", "quarterly", "--months", "6")).Rows;
        var (plain, described) = (await Evaluate(Bare(Resold.Csv())), await Evaluate(Resold.Csv()));
        Assert.Equal(plain, described[..^2]);
        Assert.Equal(["hedonic", "spar"], described[^2..].Select(row => row["method"]));
        Assert.All(described[^2..], row => Assert.Equal((plain[0]["kfold_pairs"], 0), (row["kfold_pairs"], row.Number("revision"))));

        // Two errors of 0.1 have a difference whose median size is 0.095.
        Assert.All(described[^2..], row => Assert.Equal(0.095, row.Number("kfold_median"), 0.01));

        var alone = await Evaluate(Resold.CsvWithoutIds());
        Assert.Equal([("hedonic", "20", "0"), ("spar", "20", "0")],
            alone.Select(row => (row["method"], row["periods"], row["kfold_pairs"])));
        Assert.All(alone, row => Assert.Equal(0, row.Number("revision")));
    }

    [Fact]
    public async Task Trial_scores_both_methods_on_short_windows()
    {
        // With little noise, the yardstick's few long-held pairs give nearly the true index.
        string sales = folder.Write("homes.csv", (Resold with { Months = 96, Noise = 0.01 }).Csv());
        var rows = (await Tool.Succeeds("evaluate", sales, "--trial", "3")).Rows;
        Assert.Equal(["case-shiller", "fhfa", "smooth", "hedonic", "spar"], rows.Select(row => row["method"]));
        Assert.All(rows[^2..], row => Assert.InRange(row.Number("rms_error"), 0, 0.3));
    }

    [Theory]
    [InlineData("hedonic")]
    [InlineData("spar")]
    public async Task Value_moves_a_price_by_the_index_and_takes_its_interval_from_any_resales(string method)
    {
        string sales = folder.Write("homes.csv", Resold.Csv());
        string loans = folder.Write("loans.csv", "parcel_id,sale_date,price\n1,2021-01-15,400000\n");
        var index = (await Tool.Succeeds("index", sales, "--method", method)).Rows;
        var row = (await Tool.Succeeds("value", loans, "--deeds", sales, "--method", method)).Rows.Single();
        Assert.Equal(400_000 * index[^1].Number("index") / index[12].Number("index"), row.Number("value"), 1.0);
        Assert.InRange(row.Number("high") / row.Number("low"), 1.3, 1.6);
    }

    [Fact]
    public async Task Explain_credits_no_pair_with_a_move_that_pairs_did_not_make()
    {
        string sales = folder.Write("homes.csv", Resold.Csv());
        await Tool.Succeeds("explain", sales, "--series", "all", "--method", "hedonic", "--out", folder["out"]);
        Assert.Empty(JsonNode.Parse(File.ReadAllText(folder["out/explanation.json"]))["pairs"].AsArray());
    }

    [Theory]
    [InlineData("--formula fisher", "--formula")]
    [InlineData("--method spar --span 8", "--span")]
    [InlineData("--method hedonic --formula fisher --span 8", "--span")]
    [InlineData("--method hedonic --span 1", "--span")]
    [InlineData("--method hedonic --window 3", "--window")]
    [InlineData("--method hedonic --weights interval", "--weights")]
    [InlineData("--method hedonic --tiers", "no tiers")]
    [InlineData("--method spar --feature bedrooms", "--feature")]
    [InlineData("--feature bedrooms", "--feature")]
    public async Task Option_that_would_do_nothing_is_refused(string options, string named) =>
        Assert.Contains(named, await Tool.Refuses(["index", folder.Write("homes.csv", MadeHomes.Header), .. options.Split(' ')]));

    /// <summary>Only the id, the date and the price.</summary>
    private static string Bare(string csv) => string.Join('\n', csv.Split('\n').Select(line => string.Join(',', line.Split(',').Take(3))));
}
