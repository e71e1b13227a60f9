using System.Globalization;
using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Hpi.Cli.Tests.Integrity;
using Hpi.Formats.Results;
using Microsoft.VisualBasic.FileIO;
using Parquet.Serialization;
using SearchOption = System.IO.SearchOption;

namespace Hpi.Cli.Tests.Commands;

public sealed partial class FormatTests(SoundStore sound) : IClassFixture<SoundStore>
{
    private static readonly string[] Simulate = ["simulate", "--deeds", "3000", "--from", "2018-01"];

    [Fact]
    public async Task Piped_deeds_give_the_files_index_and_a_store_takes_them_under_a_name()
    {
        using var folder = new TempFolder();
        string deeds = (await Tool.Succeeds(Simulate)).Out, path = folder.Write("deeds.csv", deeds);
        Task<ToolResult> Piped(params string[] args) => Tool.Piped(Encoding.UTF8.GetBytes(deeds), null, args);

        Assert.Equal((await Tool.Succeeds("index", path)).Out, (await Piped("index", "-")).Out);
        Assert.Contains("nothing is piped", await Tool.Refuses("index", "-"));
        Assert.Contains("--name", (await Piped("ingest", "-", "--store", folder["store"])).Error);
        Assert.Equal(0, (await Piped("ingest", "-", "--name", "king.csv", "--store", folder["store"])).ExitCode);
        Assert.Equal("king.csv", (await Tool.Succeeds("files", "--store", folder["store"])).Rows.Single()["name"]);
    }

    [Theory]
    [InlineData("show")]
    [InlineData("show --table coverage")]
    [InlineData("show --table revisions")]
    [InlineData("show --table pairs")]
    [InlineData("show --list")]
    [InlineData("files")]
    [InlineData("committee log")]
    [InlineData("calendar 2027")]
    [InlineData("explain --series seattle")]
    public async Task Json_and_parquet_hold_the_cells_of_the_csv(string command)
    {
        using var store = sound.Copy();
        string[] args = [.. command.Split(' '), "--store", store.Root];
        var rows = Parsed((await Tool.Succeeds([.. args, "--format", "csv"])).Out);
        using var pipe = new MemoryStream();
        Assert.Equal(0, (await Tool.Piped(null, pipe, [.. args, "--format", "parquet"])).ExitCode);
        pipe.Position = 0;

        var json = JsonNode.Parse((await Tool.Succeeds([.. args, "--format", "json"])).Out).AsArray();
        var parquet = (await ParquetSerializer.DeserializeUntypedAsync(pipe)).Data;
        Assert.Equal(rows, json.Select(row => row.AsObject().ToDictionary(cell => cell.Key, cell => cell.Value?.ToString() ?? "")));
        Assert.Equal(rows.Count, parquet.Count);
        Assert.All(rows.Zip(parquet), both => Assert.All(both.First, cell =>
        {
            object stored = both.Second.GetValueOrDefault(cell.Key);
            object expected = stored is double ? double.Parse(cell.Value, CultureInfo.InvariantCulture)
                : stored is bool ? bool.Parse(cell.Value)
                : stored is long ? long.Parse(cell.Value, CultureInfo.InvariantCulture)
                : cell.Value;
            Assert.Equal(expected, stored is ValueType and not ReadOnlyMemory<char> ? stored : $"{stored}");
        }));
    }

    [Fact]
    public async Task Empty_table_is_one_empty_array_and_keeps_its_types()
    {
        using var folder = new TempFolder();
        string path = folder.Write("deeds.csv", (await Tool.Succeeds(Simulate)).Out);
        await Tool.Succeeds("index", path, "--out", folder["out"], "--format", "json");
        Assert.Equal("[]\n", File.ReadAllText(folder["out/breakpoints.json"]));

        await Tool.Succeeds("index", path, "--out", folder["out"], "--format", "parquet");
        await using var file = File.OpenRead(folder["out/breakpoints.parquet"]);
        Assert.Equal(typeof(long), (await ParquetSerializer.DeserializeUntypedAsync(file)).Schema.FindDataField("low_middle").ClrType);
    }

    [Fact]
    public void Every_declared_column_of_numbers_or_flags_has_its_kind()
    {
        var declared = Directory.EnumerateFiles(Path.Combine(Shared.Checkout, "src"), "*.cs", SearchOption.AllDirectories)
            .SelectMany(path => DeclaredColumn().Matches(File.ReadAllText(path))).Select(match => match.Groups["name"].Value).ToHashSet();
        Assert.Contains("index_sa", declared);

        // The series column is text, but for a count in the list of releases.
        Assert.Equal(["series"], declared.Where(name => ColumnKinds.Of(name) is null));
    }

    [Fact]
    public async Task Series_as_json_are_read_back_and_a_twin_goes_with_its_table_after_another_commands_twins()
    {
        using var folder = new TempFolder();
        string path = folder.Write("deeds.csv", (await Tool.Succeeds(Simulate)).Out);
        await Tool.Succeeds("index", path, "--out", folder["out"], "--format", "json");
        Assert.Equal(
            (await Tool.Succeeds("changes", folder["out/index.csv"])).Out, (await Tool.Succeeds("changes", folder["out/index.json"])).Out);

        await Tool.Succeeds("changes", folder["out/index.csv"], "--out", folder["out"], "--format", "json");
        await Tool.Succeeds("index", path, "--method", "smooth", "--out", folder["out"]);
        Assert.Equal(["manifest.json"], Directory.GetFiles(folder["out"], "*.json").Select(Path.GetFileName));
    }

    [Fact]
    public async Task Years_and_codes_stay_text_and_a_blank_column_of_levels_stays_a_number()
    {
        using var folder = new TempFolder();
        string path = folder.Write("deeds.csv", (await Tool.Succeeds(Simulate)).Out);
        await Tool.Succeeds("index", path, "--frequency", "annual", "--pairs", "--out", folder["annual"], "--format", "json");
        var (point, pair) =
            (JsonNode.Parse(File.ReadAllText(folder["annual/index.json"]))[0], File.ReadAllText(folder["annual/pairs.json"]));
        Assert.Equal(("2018", 100.0), ((string)point["period"], (double)point["index"]));
        Assert.Equal("53033", (string)JsonNode.Parse(pair)[0]["county"]);

        await Tool.Succeeds("index", path, "--frequency", "semiannual", "--out", folder["annual"], "--format", "parquet");
        Assert.Equal((false, false), (File.Exists(folder["annual/index.json"]), File.Exists(folder["annual/pairs.json"])));
        await using var file = File.OpenRead(folder["annual/index.parquet"]);
        Assert.Equal(typeof(double), (await ParquetSerializer.DeserializeUntypedAsync(file)).Schema.FindDataField("index_sa").ClrType);

        await file.DisposeAsync();
        folder.Write("annual/index.parquet", "PAR1, and the user's own");
        await Tool.Succeeds("index", path, "--out", folder["annual"]);
        Assert.Equal((true, false), (File.Exists(folder["annual/index.parquet"]), File.Exists(folder["annual/screening.parquet"])));
    }

    [Fact]
    public async Task Users_text_stays_text_without_the_guard_of_a_spreadsheet()
    {
        using var folder = new TempFolder();
        string index = folder.Write("index.csv", "series,period,index\nall,2020-01,100\nall,2020-02,110\n");
        string loans = folder.Write("loans.csv", "parcel_id,sale_date,price\n\"=1+a,b\",2020-01-15,200000\n007,2020-01-15,300000\n");

        var rows = JsonNode.Parse((await Tool.Succeeds("value", loans, "--series", index, "--format", "json")).Out).AsArray();
        Assert.Equal(["=1+a,b", "007"], rows.Select(row => (string)row["parcel_id"]));
    }

    [Fact]
    public async Task Parquet_is_refused_for_a_terminal_and_for_what_is_no_table()
    {
        using var store = sound.Copy();
        Assert.Contains("Redirect", await Tool.Refuses("show", "--store", store.Root, "--format", "parquet"));
        var manifest =
            await Tool.Piped(null, new MemoryStream(), "show", "--store", store.Root, "--table", "manifest", "--format", "parquet");
        Assert.Contains("is no table", manifest.Error);
        Assert.NotNull(
            JsonNode.Parse((await Tool.Succeeds("show", "--store", store.Root, "--table", "manifest", "--format", "json")).Out)["month"]);
    }

    private static List<Dictionary<string, string>> Parsed(string csv)
    {
        using var parser = new TextFieldParser(new StringReader(csv)) { Delimiters = [","], TrimWhiteSpace = false };
        string[] header = parser.ReadFields();
        return [.. Enumerable.InfiniteSequence(0, 0).Select(_ => parser.ReadFields()).TakeWhile(cells => cells is not null)
            .Select(cells => header.Zip(cells).ToDictionary())];
    }

    [GeneratedRegex("""\.(Number|Whole|Plain|Flag)\(\s*"(?<name>\w+)",""")]
    private static partial Regex DeclaredColumn();
}
