using Hpi.Cli.Output;
using static Hpi.Cli.Tests.Slips.MonthlyStore;

namespace Hpi.Cli.Tests.Slips;

public sealed class OutputSlipTests : IDisposable
{
    private readonly TempFolder folder = new();

    private string Good => folder.Write("good.csv", Deeds("history"));

    private string WithoutPairs => folder.Write("bad.csv", Deeds("2016-03"));

    public void Dispose() => folder.Dispose();

    private Dictionary<string, string> Written() => Directory.GetFileSystemEntries(folder["out"], "*", SearchOption.AllDirectories)
        .ToDictionary(path => Path.GetFileName(path), path => File.Exists(path) ? File.ReadAllText(path) : "");

    [Fact]
    public async Task Failed_run_leaves_an_earlier_runs_folder_as_it_was()
    {
        await Tool.Succeeds("index", Good, "--out", folder["out"]);
        var before = Written();
        Assert.Contains("as they were", await Tool.Refuses("index", WithoutPairs, "--out", folder["out"]));
        Assert.Equal(before, Written());
    }

    [Fact]
    public async Task Smaller_simulation_names_the_counties_that_an_earlier_one_left()
    {
        string[] simulate = ["simulate", "--deeds", "100", "--out", folder["out"], "--quiet"];
        Assert.Empty((await Tool.Succeeds([.. simulate, "--counties", "2"])).Error);
        string other = Written().Keys.Except(["deeds", "truth.csv", "53033.csv"]).Single();
        Assert.Contains(other, (await Tool.Succeeds(simulate)).Error);
    }

    [Fact]
    public async Task Run_over_an_earlier_runs_folder_leaves_none_of_its_extra_files_and_all_of_the_users()
    {
        await Tool.Succeeds("index", Good, "--out", folder["out"]);
        var plain = Written().Keys;

        await Tool.Succeeds("ingest", Good, "--store", folder["store"]);
        folder.Write("store/settings.json", """{"forecast": {}, "tiers": false}""");
        await Tool.Succeeds("index", Good, "--pairs", "--family", "purchase-only", "--min-transactions", "10", "--out", folder["out"]);
        Assert.Superset(new HashSet<string> { "pairs.csv", "changes.csv" }, Written().Keys.ToHashSet());
        await Tool.Succeeds("release", "--store", folder["store"], "--month", "2015-12", "--out", folder["out"]);
        Assert.Equal((true, false), (Written().ContainsKey("forecast.csv"), Written().ContainsKey("pairs.csv")));

        File.Copy(folder["out/index.csv"], folder["out/second-opinion.csv"], overwrite: true);
        File.Copy(folder["out/index.csv"], folder["out/forecast-mine.csv"]);
        folder.Write("out/samples.csv", "my,own\n");
        await Tool.Succeeds("index", Good, "--out", folder["out"]);
        Assert.Equal(plain.Concat(["forecast-mine.csv", "samples.csv"]).Order(), Written().Keys.Order());
    }

    [Fact]
    public async Task Forecast_into_the_folder_of_its_index_keeps_that_and_a_later_run_keeps_what_it_compares_with()
    {
        await Tool.Succeeds("index", Good, "--pairs", "--out", folder["out"]);
        await Tool.Succeeds("forecast", folder["out/index.csv"], "--out", folder["out"]);
        Assert.Contains("pairs.csv", Written().Keys);
        await Tool.Succeeds("index", Good, "--compare", folder["out/forecast.csv"], "--out", folder["out"]);
        Assert.Equal((true, false), (Written().ContainsKey("forecast.csv"), Written().ContainsKey("intervals.csv")));
    }

    [Fact]
    public async Task Run_that_cannot_place_one_file_places_none()
    {
        folder.Write("out/index.csv", "old");
        Directory.CreateDirectory(folder["out/report.html"]);
        var before = Written();
        await Tool.Refuses("index", Good, "--out", folder["out"]);
        Assert.Equal(before, Written());
    }

    [Fact]
    public async Task Failed_run_into_a_new_folder_still_says_what_became_of_the_rows()
    {
        await Tool.Refuses("index", WithoutPairs, "--out", folder["out"]);
        Assert.Equal((true, false), (Written().ContainsKey("screening.csv"), Written().ContainsKey("index.csv")));
    }

    [Theory]
    [InlineData("calendar")]
    [InlineData("index")]
    public async Task Standard_output_that_cannot_be_written_is_a_failure_with_a_remedy(string command)
    {
        using var error = new StringWriter();
        await using var output = new StreamWriter(new StandardStream(() => throw new IOException("No space left"), reportsFailure: true));
        int exitCode = await App.Run([command, command == "index" ? Good : "2018"], new Terminal(output, error, TimeProvider.System));
        Assert.Equal(ExitCode.Failure, exitCode);
        Assert.EndsWith("run the command again.\n", error.ToString());
    }
}
