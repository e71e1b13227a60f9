using System.Text.Json.Nodes;
using Hpi.Core;
using Hpi.Core.Geography;
using Hpi.Formats.Deeds;
using Hpi.Pipeline.Ingesting;
using Hpi.Pipeline.Storage;

namespace Hpi.Cli.Output;

/// <summary>What <c>hpi ingest</c> tells the user of one file.</summary>
internal sealed record IngestOutcome(bool Refused, IReadOnlyList<object> Lines)
{
    /// <summary>What is said of the file without naming it, so that files which share a notice can have it once.</summary>
    public IReadOnlyList<Notice> Notices { get; init; } = [];

    /// <summary>Whether the file is newly in force, and some of its deeds name no county.</summary>
    private bool HasUnplacedDeeds { get; init; }

    /// <summary>
    /// Warns of the files whose deeds name no county, where the store's other deeds do. A release only notices that when a county falls
    /// silent, which a file of one week does not cause.
    /// </summary>
    public static async Task<IngestOutcome[]> Beside(Ingest store, IngestOutcome[] outcomes)
    {
        if (!outcomes.Any(outcome => outcome.HasUnplacedDeeds)
            || !(await store.InForce()).SelectMany(file => file.Parts).Any(part => part.County != County.Unknown))
        {
            return outcomes;
        }

        var apart = new Notice("no-county",
            "deeds with no county pair with none of the store's other deeds, and count in no county's or metro's index.",
            $"If they belong to one, add a county_fips column, or ingest them again with {Setting.County.To("FIPS")}.");
        return [.. outcomes.Select(outcome => outcome.HasUnplacedDeeds ? outcome with { Notices = [.. outcome.Notices, apart] } : outcome)];
    }

    /// <param name="isDeclared">Whether it was given as a reference file, and not only taken for one.</param>
    public static IngestOutcome Of(ReferenceFile file, bool isDeclared) =>
        file.Status == FileStatus.Rejected ? new IngestOutcome(true, file.Causes) : new IngestOutcome(false, [file.Kind switch
    {
        ReferenceKind.Fhfa => $"{file.Original.Name}: taken as FHFA's indices, which fill what deeds do not cover.",
        ReferenceKind.Other when !isDeclared =>
            new Notice("unread-fhfa", $"it starts like FHFA's indices, but is not taken as them ({file.Causes[0]})")
                .About(file.Original.Name),
        ReferenceKind.Other =>
            $"{file.Original.Name}: kept, for the settings to name. It is not taken as FHFA's indices ({file.Causes[0]})",
        var kind => $"{file.Original.Name}: taken as the store's {kind.Name()}.",
    }]);

    /// <param name="given">The options of the command itself.</param>
    public static async Task<IngestOutcome> Of(FolderStore store, string name, DeedFile? before, DeedFile? file, ReadOptions? given)
    {
        if (file is { Status: FileStatus.Withdrawn })
        {
            return new IngestOutcome(false,
                [new Notice("withdrawn-file", $"{name}: it was withdrawn, and stays so.", "hpi committee restore-file brings it back.")]);
        }

        if (file is not { Status: FileStatus.Accepted, Report: { } report, InForce: { } key })
        {
            object[] earlierStays = file?.InForce is null ? [] : [$"{name}: its earlier version stays in force."];
            return new IngestOutcome(true, [.. file?.Causes ?? [], .. earlierStays]);
        }

        Notice[] remembered = Beyond(file.Options, given ?? file.Options) is [_, ..] options
            ? [new Notice("remembered-options", $"it is read with its earlier {string.Join(", ", options)}.",
                $"To read it without, add {Setting.ForgetOptions}.")]
            : [];
        if (before?.InForce == key)
        {
            return new IngestOutcome(false, []) { Notices = [new Notice("unchanged", "unchanged."), .. remembered] };
        }

        var now = await store.ReadJson<NormalizedFile>(Paths.Normalized(key));
        List<object> lines = [report.IsLookup ? $"{name}: a table that deeds are joined to."
            : $"{name}: {report.Rows:N0} rows, {report.Rejected:N0} rejected, {Place(now)}."];
        if (before?.InForce is { } earlier && await store.ReadJson<NormalizedFile>(Paths.Normalized(earlier)) is var old)
        {
            lines.Add(new Notice("replaced-file", $"this replaces its earlier version of {old.Report.Rows:N0} rows, {Place(old)}.",
                "If both should count, give them different names.").About(name));
            var set = Beyond(file.Options, new ReadOptions { Today = default });
            if (Beyond(old.Options, file.Options).Except(set).ToList() is [_, ..] lost)
            {
                lines.Add(new Notice("dropped-options", $"it is read without its earlier {string.Join(", ", lost)}.",
                    $"Check the reading with {Verb.Inspect}.").About(name));
            }
        }

        lines.AddRange(file.Causes);
        if (now.RejectedRows is { } rejected)
        {
            lines.Add($"{name}: its rejected rows are in {Path.Combine(store.Root, Paths.Rejected(rejected))}.");
        }

        return new IngestOutcome(false, lines)
        {
            Notices = [.. remembered, .. report.Notices],
            HasUnplacedDeeds = now.Parts.Any(part => part.County == County.Unknown),
        };
    }

    /// <summary>The names of the options that one reading has, and that another lacks or sets otherwise.</summary>
    private static List<string> Beyond(ReadOptions one, ReadOptions other) =>
    [
        .. one.Undated().Where(option => !JsonNode.DeepEquals(option.Value, other.Undated()[option.Key]))
            .Select(option => option.Key.Replace('_', ' ')),
    ];

    private static string Place(NormalizedFile file) => file.Parts.Select(part => part.County).Distinct().ToList() switch
    {
        [] => "with no deeds",
        [var only] => only == County.Unknown ? "in no named county (give --county to place them in a metro)" : $"in {Counties.Title(only)}",
        var several => $"in {several.Count:N0} counties",
    };
}
