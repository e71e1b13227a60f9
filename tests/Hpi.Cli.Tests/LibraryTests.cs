using System.Globalization;
using Hpi.Indices;

namespace Hpi.Cli.Tests;

/// <summary>Holds the library, through its public types alone, to what the tool prints.</summary>
public sealed class LibraryTests : IAsyncLifetime
{
    private readonly TempFolder folder = new();

    private string Files => folder["made/deeds"];

    public async ValueTask InitializeAsync() =>
        await Tool.Succeeds("simulate", "--out", folder["made"], "--deeds", "5000", "--from", "2016-01", "--counties", "2");

    public ValueTask DisposeAsync()
    {
        folder.Dispose();
        return ValueTask.CompletedTask;
    }

    [Fact]
    public async Task Files_give_the_tools_indices_in_any_culture_and_from_several_threads()
    {
        (IndexOptions Options, string Args)[] cases =
        [
            (null, ""),
            (new() { Method = Method.Smooth, By = Area.Zip }, "--method smooth --by zip"),
            (new() { Method = Method.Fhfa, Frequency = Frequency.Quarterly, Base = "2020", By = Area.Metro, Tiers = true },
                "--method fhfa --frequency quarterly --base 2020 --by metro --tiers"),
            (new() { MinPairs = 0, Settings = """{"weights": "none", "min_pairs": 50, "screening": {"min_price": 150000.5}}""" },
                "--min-pairs 0 --weights none --min-price 150000.5"),
        ];
        var deeds = Deeds.FromFiles([Files]);
        string[] printed = await Task.WhenAll(cases.Select(one => Task.Run(() =>
        {
            var comma = (CultureInfo)CultureInfo.InvariantCulture.Clone();
            (comma.NumberFormat.NumberDecimalSeparator, comma.NumberFormat.NumberGroupSeparator) = (",", ".");
            CultureInfo.CurrentCulture = comma;
            string csv = deeds.Estimate(one.Options).ToCsv();
            Assert.Same(comma, CultureInfo.CurrentCulture);
            return csv;
        })));

        foreach (var ((_, args), csv) in cases.Zip(printed))
        {
            Assert.Equal((await Tool.Succeeds(["index", Files, .. args.Split(' ', StringSplitOptions.RemoveEmptyEntries)])).Out, csv);
        }
    }

    [Theory]
    [InlineData(Method.CaseShiller, "case-shiller")]
    [InlineData(Method.Hedonic, "hedonic")]
    [InlineData(Method.Spar, "spar")]
    public async Task Sales_from_memory_give_the_index_of_their_file_and_are_left_as_they_were(Method method, string name)
    {
        var random = new Random(1);
        List<Sale> sales = [.. Enumerable.Range(0, 6000).Select(_ => (Home: random.Next(1500), Day: random.Next(1800))).Select(sale =>
            new Sale($"A,\"{sale.Home}", new DateOnly(2015, 1, 1).AddDays(sale.Day),
                Math.Round((1000 + sale.Home) * (200 + (sale.Day / 30.0)) * (0.9 + (0.2 * random.NextDouble())), 3))
            {
                Columns =
                    new Dictionary<string, object> { ["living_area"] = 1000 + sale.Home, ["assessed_value"] = (1000m + sale.Home) * 190 },
            })];
        string path =
            folder.Write("sales.csv", "parcel_id,sale_date,price,living_area,assessed_value\n" + string.Concat(sales.Select(sale =>
            $"{sale.ParcelId.Replace(",\"", "-")},{sale.Date:O},{sale.Price:F4},{string.Join(',', sale.Columns.Values)}\n")));
        var before = sales.ToList();

        var deeds = Deeds.FromSales(sales);
        Assert.Equal((await Tool.Succeeds("index", path, "--method", name)).Out, deeds.Estimate(new() { Method = method }).ToCsv());
        Assert.Equal(before, sales);
    }

    [Fact]
    public async Task Adjusting_aggregating_forecasting_and_valuing_give_the_tools_figures()
    {
        var deeds = Deeds.FromFiles([Files]);
        string index = folder.Write("index.csv", deeds.Estimate(new() { By = Area.Metro, Method = Method.Smooth }).ToCsv());
        var set = IndexSet.Read(index);
        var (first, second) = (set.Indices[0].Name, set.Indices[1].Name);
        string settings =
            folder.Write("settings.json", $$"""{"composites": {"both": {"2018-01": {"{{first}}": 3, "{{second}}": 1} } } }""");
        Assert.Equal((await Tool.Succeeds("adjust", index)).Out, set.Adjust().ToCsv());
        Assert.Equal(
            (await Tool.Succeeds("composite", index, "--name", "both", "--settings", settings)).Out,
            set.Aggregate("both", new Dictionary<string, double> { [first] = 3, [second] = 1 }, new DateOnly(2018, 1, 9)).ToCsv());

        var forecast = set.Forecast(6, Frequency.Monthly);
        await Tool.Succeeds("forecast", index, "--frequency", "monthly", "--horizon", "6", "--out", folder["outlook"]);
        Assert.Equal(File.ReadAllText(folder["outlook/forecast.csv"]), forecast.ToCsv());
        Assert.Equal(
            PlainCsv.Parse(File.ReadAllText(folder["outlook/intervals.csv"]))[0].Number("upper_95"),
            forecast[first].Points[0].Interval95.Value.Upper, 1e-6);

        string loans =
            folder.Write("loans.csv", "parcel_id,county_fips,sale_date,price\n1,53033,2019-05-02,400000\n2,53033,1990-01-02,90000\n");
        var rows = (await Tool.Succeeds("value", loans, "--deeds", Files, "--to", "2024-06")).Rows;
        var values = deeds.Value(
            [new("1", new(2019, 5, 2), 400_000) { County = "53033" }, new("2", new(1990, 1, 2), 90_000) { County = "53033" }],
                new(2024, 6, 1));
        Assert.Equal((rows[0]["series"], rows[0]["value"], rows[0]["low"]),
            (values[0].Index, $"{values[0].Value:F0}", $"{values[0].Interval80?.Lower:F0}"));
        Assert.Equal((null, true), (values[1].Value, values[1].Note.Length > 0));
    }

    [Fact]
    public void Past_prices_are_read_as_the_tool_reads_them()
    {
        var deeds = Deeds.FromFiles([Files]);
        string zip = deeds.Estimate(new() { By = Area.Zip, Method = Method.Smooth }).Indices[0].Name[4..];
        var home = new Sale(null, new(2019, 5, 2), 400_000) { County = "53033", Zip = zip };
        var values = deeds.Value(
            [
                home, home with { Zip = $"{zip}1234" }, home with { Zip = $"{zip} " },
                home with { Columns = new Dictionary<string, object> { ["deed_type"] = "quitclaim" } }, home with { Price = double.NaN },
            ], new(2024, 6, 1), new() { Method = Method.Smooth });
        Assert.All(values.Take(3), value => Assert.Equal(($"zip-{zip}", values[0].Value), (value.Index, value.Value)));
        Assert.All(values.Skip(3), value => Assert.Equal((null, true), (value.Value, value.Note.Length > 0)));
        Assert.Empty(deeds.Value([], new(2024, 6, 1)));
    }

    [Fact]
    public void Own_index_is_copied_and_checked()
    {
        List<IndexPoint> points = [new(new(2020, 8, 15), 110), new(new(2020, 1, 1), 100)];
        var index = new PriceIndex("mine", Frequency.Quarterly, points);
        points.Clear();

        Assert.Equal([100, null, 110], index.Points.Select(point => point.Level));
        Assert.Equal((110, null), (index.At(new(2020, 9, 30)).Level, index.At(new(2019, 12, 31))));
        Assert.Throws<ArgumentException>(() => new IndexSet([index, index]));
        Assert.Throws<HpiException>(() => new PriceIndex("mine", Frequency.Annual, index.Points));
        Assert.Throws<HpiException>(() => new PriceIndex("mine", Frequency.Annual, [new(new(2020, 1, 1), double.NaN)]));
    }

    [Fact]
    public void Notices_and_errors_are_values_whose_remedies_name_the_librarys_own_options()
    {
        var notices = Deeds.FromFiles([Files]).Estimate(new() { By = Area.Zip, MinPairs = 2 }).Notices;
        var doubt = notices.First(notice => notice is { Code: "second-opinion", IsDoubt: true, IsWarning: true });
        Assert.Contains("IndexOptions.Method (smooth)", doubt.Text);
        Assert.DoesNotContain(notices, notice => notice.Text.Contains("--", StringComparison.Ordinal));

        Assert.Equal("missing-file", Assert.Throws<HpiException>(() => Deeds.FromFiles([folder["none"]])).Notice.Code);
        Assert.Equal(
            "no-index", Assert.Throws<HpiException>(() => Deeds.FromSales([new("1", new(2020, 1, 15), 1e5)]).Estimate()).Notice.Code);
        Assert.Contains("\"window\" in IndexOptions.Settings",
            Assert.Throws<HpiException>(() => Deeds.FromFiles([Files]).Estimate(new() { Settings = """{"window": 99}""" })).Message);
    }

    [Fact]
    public void Work_that_is_cancelled_from_its_progress_can_be_done_again()
    {
        using var cancellation = new CancellationTokenSource();
        var deeds = Deeds.FromFiles([Files]);
        var progress =
            new Watcher(stage => _ = stage.StartsWith("Screening", StringComparison.Ordinal) ? cancellation.CancelAsync() : null);

        Assert.ThrowsAny<OperationCanceledException>(() => deeds.Estimate(null, progress, cancellation.Token));
        Assert.Equal(Deeds.FromFiles([Files]).Estimate().ToCsv(), deeds.Estimate().ToCsv());
    }

    private sealed class Watcher(Action<string> see) : IProgress<string>
    {
        public void Report(string value) => see(value);
    }
}
