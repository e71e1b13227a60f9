using System.Text;
using Hpi.Formats;
using Hpi.Formats.Forecasts;
using Hpi.Pipeline;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Reporting;
using Hpi.Pipeline.Results;

namespace Hpi.Cli.Output;

/// <summary>
/// Finds the files that go with a folder's earlier index.csv. Each is told by its name and by how it starts, so that a user's own file
/// of the same name is never taken for one.
/// </summary>
internal static class EarlierResults
{
    /// <summary>Lists the twins that runs with <c>--format</c> wrote.</summary>
    public const string TwinsFile = ".hpi-twins";

    private const string Methods = "methods.csv";

    private static readonly Dictionary<string, string> Starts = new()
    {
        [SeriesTables.SecondOpinionFile] = "series,period,index,index_sa,",
        [ReleaseWorkbook.FileName] = "PK",
        [Report.FileName] = "<!",
        ["annual.csv"] = "series,year,average,change,",
        ["breakpoints.csv"] = "series,period,low_middle,",
        ["changes.csv"] = "series,period,index,one_quarter,",
        ["checks.csv"] = "check,action,subject,",
        ["coverage.csv"] = "series,title,pairs,counties,",
        ["first-prints.csv"] = "series,period,first_print,",
        ["late-deeds.csv"] = "county,period,sales_before,",
        ["medians.csv"] = "series,period,median_price,",
        ["pairing.csv"] = "reason,count\n",
        ["pairs.csv"] = "county,parcel_id,first_date,first_price,second_date,second_price,fate,first_file,",
        ["real.csv"] = "series,period,index,prices_of",
        ["rejected.csv"] = "file,line,cause,text\n",
        ["revisions.csv"] = "series,period,previous,index,",
        ["samples.csv"] = "sample,reason,count\n",
        ["screening.csv"] = "reason,count\n",
    };

    private static readonly string[] OfForecast =
        [Methods, Fan.IntervalsFile, "fhfa-path.csv", "regressions.txt", "regressions.json", .. ForecastFiles.OfScores];

    /// <summary>Those that a run's files outdate. Only a run that replaces both the index and its manifest outdates any.</summary>
    public static IEnumerable<string> OutdatedBy(IReadOnlyCollection<string> written, string folder)
    {
        string[] replaced = [Releases.IndexFile, Releases.ManifestFile];
        if (!replaced.All(name => written.Contains(name) && File.Exists(Path.Combine(folder, name))))
        {
            return [];
        }

        // A forecast is told by its table of methods. A release starts each name with its scenario, as in forecast-adverse.methods.csv.
        var forecasts =
            from path in Directory.GetFiles(folder, $"*{Methods}")
            let prefix = Path.GetFileName(path)[..^Methods.Length]
            where (prefix == "" || (prefix.StartsWith("forecast", StringComparison.Ordinal) && prefix.EndsWith('.')))
                && StartsWith(path, "series,method,follows,")
            from name in OfForecast.Select(name => prefix + name).Append(prefix == "" ? ForecastFiles.Series : prefix + "csv")
            where File.Exists(Path.Combine(folder, name))
            select name;
        return Starts.Where(file => StartsWith(Path.Combine(folder, file.Key), file.Value)).Select(file => file.Key)
            .Concat(forecasts).Except(written).Order(StringComparer.Ordinal);
    }

    /// <summary>
    /// The twins that an earlier run's <c>--format</c> gave some tables, and that would no longer hold the same figures. They are told
    /// from a user's own conversion by their hashes.
    /// </summary>
    public static IEnumerable<string> TwinsOf(IEnumerable<string> names, string folder) =>
        TwinLinesIn(folder).Select(TwinIn).Where(twin => names.Contains(Path.ChangeExtension(twin, "csv")));

    /// <summary>The lines of a folder's list whose twins are still as they were written.</summary>
    public static IEnumerable<string> TwinLinesIn(string folder) =>
        from line in File.Exists(Path.Combine(folder, TwinsFile)) ? File.ReadAllLines(Path.Combine(folder, TwinsFile)) : []
        where File.Exists(Path.Combine(folder, TwinIn(line))) && line == TwinLine(folder, TwinIn(line))
        select line;

    public static string TwinLine(string folder, string twin) => $"{Hash.Of(InputFile.OnDisk(Path.Combine(folder, twin)))}  {twin}";

    private static string TwinIn(string line) => line.Split("  ", 2)[^1];

    private static bool StartsWith(string path, string start)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using var file = File.OpenRead(path);
        byte[] bytes = new byte[start.Length];
        return Encoding.ASCII.GetString(bytes, 0, file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false)) == start;
    }
}
