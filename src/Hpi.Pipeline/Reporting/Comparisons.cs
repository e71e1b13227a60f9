using Hpi.Core;
using Hpi.Core.Forecasting.Areas;
using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Series;
using Hpi.Pipeline.Indexing;
using Hpi.Pipeline.Storage;

namespace Hpi.Pipeline.Reporting;

/// <summary>Gives each series of a report the nearest series of each file that it is compared with.</summary>
internal sealed class Comparisons(IReadOnlyList<ComparisonFile> files, Delineation delineation)
{
    private readonly AreaMap map = new(delineation, new Dictionary<string, string>(), new Dictionary<string, double>());

    /// <param name="notice">Is told of the series that a file has nothing for. The page's notes say so too.</param>
    public async Task<Report> AddTo(Report report, Action<Notice> notice)
    {
        if (files.Count == 0)
        {
            return report;
        }

        var matches = (await report.Overview.Series.MapAsync(async row =>
        {
            var ours = await report.Detail(row.Name, 0);
            return files.Select(file => MatchOf(ours, file)).ToList();
        })).SelectMany(ofOne => ofOne).ToList();
        var notices = matches.GroupBy(match => match.File).SelectMany(ofFile => Notices(ofFile.Key, [.. ofFile])).ToList();
        notices.ForEach(notice);

        var found = matches.ToLookup(match => match.Ours, match => match.Comparison);
        return new Report(
            report.Overview with { Notices = [.. notices.Select(one => one.ToString()), .. report.Overview.Notices] },
            async (name, vintages) => await report.Detail(name, vintages) with { Comparisons = [.. found[name].OfType<Comparison>()] });
    }

    /// <summary>Draws beside each series the one of the same name that another method made of the same deeds.</summary>
    public static Report AddTo(Report report, IndexRun other)
    {
        var (method, byName) = (other.Request.Settings.Method, other.Published.ToDictionary(one => one.Series.Name, one => one.Series));
        string title = method == IndexMethod.Spar ? "Ratio index" : "Hedonic index";
        return new Report(report.Overview, async (name, vintages) =>
        {
            var ours = await report.Detail(name, vintages);
            return byName.TryGetValue(name with { Family = null }, out var theirs)
                && Comparison.Of(theirs, title, file: null, AnchorOf(ours), ours.Facts?.Fit?.Base) is { } comparison
                ? ours with { Comparisons = [.. ours.Comparisons, comparison] }
                : ours;
        });
    }

    /// <summary>The first year of a series that is in doubt may be far off, and would carry its error into the other line.</summary>
    private static IndexSeries AnchorOf(SeriesDetail ours) => ours.SecondOpinion is { IsEmpty: false } smooth ? smooth : ours.Series;

    private Match MatchOf(SeriesDetail ours, ComparisonFile file)
    {
        var candidates = file.Candidates(ours.Series.Name, AreasAround(ours)).ToList();
        var anchor = AnchorOf(ours);
        var comparison = candidates.Select(theirs => Comparison.Of(theirs, Title(theirs.Name), file.Name, anchor, ours.Facts?.Fit?.Base))
            .FirstOrDefault(one => one is not null);
        return new Match(ours.Series.Name, file, candidates.FirstOrDefault(), comparison);
    }

    /// <summary>
    /// A series' own area and those that hold it, the smallest first. The name of a ZIP code, a neighbourhood or <c>all</c> does not
    /// say where it is, so it lies in the areas that hold all of its counties.
    /// </summary>
    private IEnumerable<string> AreasAround(SeriesDetail ours)
    {
        string area = ours.Series.Name.Area;
        var wider = AreaMap.LevelOf(area) is ModelLevel.Zip or ModelLevel.Other && ours.Facts is { Counties: [_, ..] counties }
            ? counties.Select(county => Market.Of(county).Name).Select(name => map.Around(name).Prepend(name))
                .Aggregate((common, chain) => [.. common.Intersect(chain)])
            : map.Around(area);
        return wider.Prepend(area).SelectMany(AreaMap.Synonyms).Distinct();
    }

    private string Title(SeriesName name)
    {
        string area = name.Kind == AreaKind.Cbsa && delineation.Find(AreaName.CodeOf(name.Area)) is { } cbsa
            ? cbsa.Title : SeriesDetail.AreaTitle(name.Area);
        return name.IsFhfa ? $"FHFA {name.Prefix}: {(name with { Family = null }).Title(area)}" : name.Title(area);
    }

    private IEnumerable<Notice> Notices(ComparisonFile file, List<Match> matches)
    {
        static string Names(List<Match> some) => Prose.List(some.Select(match => $"{match.Ours}"), 3);

        if (matches.FindAll(match => match.Nearest is null) is [_, ..] unmatched)
        {
            Message remedy = $"Name a series, as in {Setting.Compare.To($"{file.Name}#{file.ByArea.First().Key}")}.";
            if (delineation.Areas.Count == 0 && file.ByArea.Any(area => AreaName.KindOf(area.Key) == AreaKind.Cbsa))
            {
                remedy += $" Or give the Census Bureau's List 1, which places each county in its metro: " +
                    $"{Setting.Delineation.To("FILE")}.";
            }

            yield return new Notice("nothing-to-compare",
                $"none of its {file.ByArea.Count:N0} areas is known to hold {Names(unmatched)}, so nothing of it is drawn there.", remedy)
                .About(file.Name);
        }

        if (matches.FindAll(match => match is { Nearest: not null, Comparison: null }) is [{ Nearest: { } nearest }, ..] apart)
        {
            yield return new Notice("no-shared-period",
                $"it shares no period with {Names(apart)}, so it is not drawn there. " +
                $"Its {nearest.Name} runs from {nearest.First} to {nearest.Last}.",
                "Give an edition that covers the same years.").About(file.Name);
        }
    }

    /// <param name="Nearest">Null where the file has no area that holds ours.</param>
    /// <param name="Comparison">Null where none of those shares a period with ours.</param>
    private sealed record Match(SeriesName Ours, ComparisonFile File, IndexSeries? Nearest, Comparison? Comparison);
}
