using Hpi.Core.Time;
using static Hpi.Cli.Tests.Analysis.MadeSales;

namespace Hpi.Cli.Tests.Analysis;

public sealed class ValueTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Each_row_takes_the_finest_series_with_both_levels_and_none_is_lost()
    {
        string series = folder.Write("index.csv", "series,period,index\n" + string.Concat(
            new[] { ("zip-98103", 110), ("county-53033", 120), ("seattle", 130), ("seattle.condo", 140), ("state-wa", 150),
                ("division-pacific", 160), ("national", 170) }
                .Select(one => $"{one.Item1},2010-01,100\n{one.Item1},2016-10,{one.Item2}\n")) + "county-53033,2011-01,96\n");
        MadeSale Home(string county, int zip = 0, string type = "single-family", double price = 100_000, int year = 2010) =>
            new("P", county, new DateOnly(year, 1, 5), price, zip, type);
        string loans = folder.Write("loans.csv", Csv([
            Home(King, 98103), Home(King, 98103, year: 2011), Home(Pierce), Home(King, 98103, "condo"), Home("53063"), Home("41051"),
                Home("36085"),
            Home("53063", type: "condo"), Home(King, type: "land"), Home(King, price: 1), Home(King, year: 2005)]) +
            "Q,53033,2010-01-05,,,\n");

        var rows = (await Tool.Succeeds("value", loans, "--series", series, "--to", "2016-10-31")).Rows;

        Assert.Equal(Enumerable.Range(2, 12).Select(line => $"{line}"), rows.Select(row => row["line"]));
        Assert.Equal(
            ["zip-98103 110000", "county-53033 125000", "seattle 130000", "seattle.condo 140000", "state-wa 150000",
                "division-pacific 160000", "national 170000", "state-wa 150000"],
            rows.Take(8).Select(row => $"{row["series"]} {row["value"]}"));
        Assert.All(rows.Skip(8), row => Assert.Equal("", row["value"]));
        Assert.All(rows.Skip(7).Zip(["index of houses", "type is land", "nominal-price", "in both 2005-01 and 2016-10", "no price"]),
            row => Assert.Contains(row.Second, row.First["note"]));
    }

    [Fact]
    public async Task Id_with_a_quote_is_given_back_as_the_file_has_it()
    {
        string series = folder.Write("index.csv", "series,period,index\nall,2010-01,100\nall,2016-10,150\n");
        string loans = folder.Write("loans.csv", "parcel_id,sale_date,price\n\"Lot \"\"A\"\"\",2010-01-05,100000\n");
        Assert.Contains(",\"Lot \"\"A\"\"\",2010-01-05,", (await Tool.Succeeds("value", loans, "--series", series)).Out);
    }

    [Fact]
    public async Task A_users_own_series_and_variance_give_a_normal_interval_forward_and_back()
    {
        string series = folder.Write("index.csv", "series,period,index\nmine,2010-Q1,100\nmine,2012-Q1,125\nmine,2014-Q1,250\n");
        string loans = folder.Write("loans.csv", [new("A", King, new(2010, 2, 1), 100_000), new("B", King, new(2014, 2, 1), 100_000)]);

        Assert.Contains("--use", await Tool.Refuses("value", loans, "--series", series));
        var rows = (await Tool.Succeeds("value", loans, "--series", series, "--use", "mine", "--to", "2012-02", "--variance", "0.016,0.001",
            "--confidence", "95")).Rows;

        Assert.Equal([125_000, 50_000], rows.Select(row => row.Number("value")));
        Assert.All(rows, row => Assert.Equal(row.Number("value") * Math.Exp(1.959964 * 0.2), row.Number("high"), 1.0));
    }

    [Fact]
    public async Task A_release_values_by_the_tier_of_the_price_at_its_published_levels()
    {
        await folder.Release(Of(King, 3000, 1), "2016-10");
        string loans = folder.Write("loans.csv", [new("A", King, new(2011, 2, 1), 100_000), new("B", Pierce, new(2011, 2, 1), 900_000),
            new("C", "36085", new(2011, 2, 1), 100_000)]);

        var rows = (await Tool.Succeeds("value", loans, "--store", folder["store"])).Rows;

        var shown = await Tool.Succeeds("show", "--store", folder["store"]);
        Assert.Equal(["seattle.low", "seattle.high", ""], rows.Select(row => row["series"]));
        Assert.Equal(100_000 * shown.Level("seattle.low", "2016-10") / shown.Level("seattle.low", "2011-02"), rows[0].Number("value"), 1.0);
        Assert.InRange(rows[0].Number("value"), rows[0].Number("low") + 5000, rows[0].Number("high") - 5000);
        Assert.Contains("no series covers the county 36085", rows[2]["note"]);
    }

    [Fact]
    public async Task Deeds_value_a_home_by_its_zip_code_where_that_has_an_index_and_never_one_in_another_region()
    {
        string deeds = folder.Write("deeds.csv",
            [.. Of(King, 1500, 1, month => 0.008 * month).Select(sale => sale with { Zip = 98103 }), .. Of(King, 9, 2)
                .Select(sale => sale with { Zip = 98104 })]);
        string loans = folder.Write("loans.csv",
            [new("A", King, new(2011, 1, 1), 100_000, 98103), new("B", King, new(2011, 1, 1), 100_000, 98104),
                new("C", "36085", new(2011, 1, 1), 100_000)]);

        var rows = (await Tool.Succeeds("value", loans, "--deeds", deeds, "--to", "2016-01")).Rows;

        Assert.Equal(["zip-98103", "county-53033", ""], rows.Select(row => row["series"]));
        Assert.Equal(0.48, Math.Log(rows[0].Number("value") / 100_000), 0.04);
        Assert.Equal("seattle", (await Tool.Succeeds("value", loans, "--deeds", deeds, "--by", "metro")).Rows[0]["series"]);
    }

    [Fact]
    public async Task Loans_and_deeds_each_have_their_own_columns()
    {
        string loans = folder.Write("loans.csv", "loan,closed,appraised\nL1,03/04/2011,100000\n");
        string deeds = folder.Write("deeds.csv", Csv(Of(King, 1200, 1)).Replace("price", "paid", StringComparison.Ordinal));
        string[] command = ["value", loans, "--deeds", deeds, "--county", King, "--date-order", "dmy",
            "--column", "parcel_id=loan", "--column", "sale_date=closed", "--column", "price=appraised"];

        Assert.Contains("--deeds-layout", await Tool.Refuses(command));
        var valued = await Tool.Succeeds([.. command, "--deeds-layout", folder.Write("l.json", """{"columns": {"price": "paid"}}""")]);

        var row = Assert.Single(valued.Rows);
        Assert.Equal(("L1", "2011-04-03", "county-53033", ""), (row["parcel_id"], row["sale_date"], row["series"], row["note"]));
    }

    [Fact]
    public async Task A_home_valued_by_other_counties_deeds_is_noted_and_its_address_is_not_shown()
    {
        string loans = folder.Write("loans.csv", "address,sale_date,price,county_fips\n1 Elm St,2011-01-05,100000,53063\n");

        var row = Assert.Single((await Tool.Succeeds("value", loans, "--deeds", folder.Write("deeds.csv", Of(King, 1200, 1)))).Rows);

        Assert.Equal(("state-wa", ""), (row["series"], row["parcel_id"]));
        Assert.Contains("no deeds that are known to be from its county", row["note"]);
    }

    [Theory]
    [InlineData(80)]
    [InlineData(95)]
    public async Task Intervals_hold_their_share_of_new_homes_under_heavy_tails(int confidence)
    {
        var homes = Of(King, 60_000, 2).Chunk(2).Where(home => Month.Of(home[1].Date) == Month.Of(2016, 6)).ToList();

        var rows = (await Tool.Succeeds("value", folder.Write("loans.csv", homes.Select(home => home[0])),
            "--deeds", folder.Write("deeds.csv", Of(King, 5000, 1)), "--to", "2016-06", "--confidence", $"{confidence}")).Rows;

        double covered = rows.Zip(homes)
            .Average(row => row.Second[1].Price >= row.First.Number("low") && row.Second[1].Price <= row.First.Number("high") ? 100 : 0);
        Assert.Equal(confidence, covered, 3.0);
    }

    [Theory]
    [InlineData("--to 2016", "not a month or a day")]
    [InlineData("--to 2030-01", "runs from")]
    [InlineData("--variance 0.1", "not two variances")]
    [InlineData("--use boston", "no series \"boston\"")]
    public async Task A_request_that_values_nothing_is_refused_with_its_cause(string options, string message) =>
        Assert.Contains(message, await Tool.Refuses(["value", folder.Write("sales.csv", Of(King, 1200, 1)), .. options.Split(' ')]));
}
