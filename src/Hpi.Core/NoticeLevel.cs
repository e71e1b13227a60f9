namespace Hpi.Core;

/// <summary>How much a notice should worry its reader.</summary>
internal enum NoticeLevel
{
    /// <summary>It is about something that nobody asked for, or was said before, so it is recorded and not shown.</summary>
    Detail,

    /// <summary>It says what was done, and needs no answer.</summary>
    Information,

    /// <summary>Something was left out or assumed, and the user should look.</summary>
    Warning,

    /// <summary>A warning that a published number may itself be wrong.</summary>
    Doubt,
}

/// <summary>Gives each code its level. One that is not listed here is a warning.</summary>
internal static class NoticeLevels
{
    public static NoticeLevel Level(this Notice notice) => notice.Code switch
    {
        "second-opinion" or "scattered-pairs" or "leap" or "short-history" or "imprecise-level" or "noisy-periods" or "mostly-assumed"
            or "unsettled-weights" or "conflicting-prices" or "weak-features" or "confounded-features" or "no-features"
            or "partial-download" or "partial-division" or "single-sales-method" => NoticeLevel.Doubt,
        "built-in-layout" or "detected-columns" or "detected-format" or "features" or "skipped-file" or "other-records" or "chained"
            or "blank-postcodes" or "linked" or "withheld" or "partial-run" or "remembered-options" or "earlier-results" or "upgraded"
            or "late-for-frozen" or "linear-variance" or "backtest-scores" or "validation-scores" or "fhfa-path"
            or "earlier-rules" or "unchanged" => NoticeLevel.Information,
        _ => NoticeLevel.Warning,
    };
}

/// <summary>A notice as a manifest records it for programs.</summary>
/// <param name="Text">With its subject and its remedy, as it is shown.</param>
internal sealed record CodedNotice(string Code, NoticeLevel Level, string? Subject, string Text)
{
    public static CodedNotice Of(Notice notice) => new(notice.Code, notice.Level(), notice.Subject, notice.ToString());
}
