using Hpi.Core;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Settings;

namespace Hpi.Pipeline.Steps;

/// <summary>
/// Records in a release the warnings that its files were taken in with. The user has been told of them, so they are not shown again. Only
/// a doubt is, in the first release that uses its file, so that a strict job stops for it.
/// </summary>
internal static class ReadingNotices
{
    public static IEnumerable<CodedNotice> Of(Plan plan, Plan? previous)
    {
        var released = previous?.Inputs.Files.Select(file => file.Original).ToHashSet() ?? [];
        var byIsShown = plan.Inputs.Files
            .SelectMany(file => file.Report.Notices, (file, notice) => (file.Original, Notice: notice))
            .Where(one => one.Notice.Level() >= NoticeLevel.Warning)
            .ToLookup(
                one => one.Notice.Level() == NoticeLevel.Doubt && !released.Contains(one.Original),
                one => KeyValuePair.Create(one.Original.Name, one.Notice));
        return Notice.OfFiles(byIsShown[true]).Select(StoreWording.Coded)
            .Concat(Notice.OfFiles(byIsShown[false]).Select(notice => StoreWording.Coded(notice) with { Level = NoticeLevel.Detail }));
    }
}
