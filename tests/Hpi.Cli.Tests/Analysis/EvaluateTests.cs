using static Hpi.Cli.Tests.Analysis.MadeSales;

namespace Hpi.Cli.Tests.Analysis;

public sealed class EvaluateTests : IDisposable
{
    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public async Task Seattles_five_fold_errors_agree_with_an_independent_programs()
    {
        var rows = (await Tool.Succeeds("evaluate", Shared.Path("data/sales/seattle"), "--frequency", "monthly", "--months", "1")).Rows;
        double Error(string method, string weights) =>
            rows.Single(row => row["method"] == method && row["weights"] == weights).Number("kfold_median");

        // The other program dealt other folds.
        Assert.Equal(0.099, Error("fhfa", "none"), 0.003);
        Assert.Equal(0.084, Error("case-shiller", "robust"), 0.003);
        Assert.Equal(0.083, Error("case-shiller", "flip-aware"), 0.003);
    }

    [Fact]
    public async Task With_no_noise_only_the_month_not_yet_seen_is_in_error()
    {
        string file = folder.Write("sales.csv", Of(King, 2000, 1, month => 0.01 * month, noise: 0));

        var row = (await Tool.Succeeds(
            "evaluate", file, "--frequency", "monthly", "--method", "fhfa", "--weights", "none", "--months", "6")).Rows.Single();

        Assert.All(new[] { "volatility", "revision", "kfold_mean" }, measure => Assert.Equal(0, row.Number(measure), 1e-5));
        Assert.Equal(0.01, row.Number("next_median"), 1e-5);
    }

    [Theory]
    [InlineData("evaluate", "--months", "1")]
    [InlineData("value", "--confidence", "80")]
    [InlineData("explain", "--series", "all")]
    public async Task Option_for_a_file_that_is_not_written_is_warned_of_and_changes_nothing(string command, string option, string value)
    {
        string[] arguments = [command, folder.Write("sales.csv", Of(King, 1200, 1)), "--frequency", "quarterly", option, value];
        var (plain, asked) = (await Tool.Succeeds(arguments), await Tool.Succeeds([.. arguments, "--medians"]));

        Assert.DoesNotContain("--medians", plain.Error);
        Assert.Contains("Warning: --medians", asked.Error);
        Assert.Equal(plain.Out, asked.Out);
    }

    [Fact]
    public async Task The_seed_decides_the_folds_and_the_order_of_the_rows_does_not()
    {
        var sales = Of(King, 1200, 1);
        async Task<string> Table(IEnumerable<MadeSale> rows, string seed) => (await Tool.Succeeds(
            "evaluate", folder.Write("sales.csv", rows), "--frequency", "quarterly", "--weights", "robust", "--months", "3", "--seed",
                seed)).Out;

        string first = await Table(sales, "7");
        Assert.Equal(first, await Table(Enumerable.Reverse(sales), "7"));
        Assert.NotEqual(first, await Table(sales, "8"));
    }

    [Fact]
    public async Task A_thin_market_leaves_monthly_unscored_and_the_rest_share_their_pairs()
    {
        var result = await Tool.Succeeds(
            "evaluate", folder.Write("sales.csv", Of(King, 300, 1)), "--method", "fhfa", "--weights", "none", "--months", "3");

        Assert.Equal(["monthly", "quarterly", "annual"], result.Rows.Select(row => row["frequency"]));
        Assert.Equal("", result.Rows[0]["kfold_median"]);
        Assert.Equal(result.Rows[1]["kfold_pairs"], result.Rows[2]["kfold_pairs"]);
        Assert.Contains("1 of the 3 leave too many periods blank", result.Error);
    }

    [Fact]
    public async Task Sales_that_make_no_index_are_refused() =>
        Assert.Contains("no index to evaluate", await Tool.Refuses("evaluate", folder.Write("sales.csv", Of(King, 3, 1))));
}
