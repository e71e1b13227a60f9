using Hpi.Core.Aggregation;
using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Seasonal;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Families;

/// <summary>A level that differs from the previous release's. Null is a blank.</summary>
internal sealed record Revision(Period Period, double Previous, double? Current);

/// <summary>The first value that a period was published with, which settles its futures and never changes.</summary>
internal sealed record FirstPrint(Period Period, double Index, Month Release);

/// <summary>One series as one run or release has it, with all that the next release needs to continue it.</summary>
/// <param name="Series">Empty where nothing could be published.</param>
internal sealed record Vintage(IndexSeries Series, SeriesFacts Facts, IReadOnlyList<Notice> Notices)
{
    public IndexModel? Model { get; init; }

    /// <summary>The month of the last release that computed the series. A withheld series is not </summary>
    public Month? SolvedThrough { get; init; }

    /// <summary>The month of the latest change of source, through which the history stands whatever its age.</summary>
    public Month? LinkedAt { get; init; }

    /// <summary>The month of the first release that had the series. Earlier periods came as history, and have no first print.</summary>
    public Month? Since { get; init; }

    /// <summary>Where the series is in doubt, the smooth index of the same deeds, named in the smooth family.</summary>
    public IndexSeries? SecondOpinion { get; init; }

    /// <summary>The latest comparison with a full estimation, for a series that is watched for drift.</summary>
    public Drift? Drift { get; init; }

    /// <summary>The last period that had a value in the previous release.</summary>
    public Period? PreviousLast { get; init; }

    public IReadOnlyList<Revision> Revisions { get; init; } = [];

    public IReadOnlyList<FirstPrint> FirstPrints { get; init; } = [];

    /// <summary>The area's median prices, where they were asked for.</summary>
    public IReadOnlyList<MedianPrice>? Medians { get; init; }

    /// <inheritdoc cref="MarketIndex.ErrorOf"/>
    internal Func<Period[], Period[], double?>? ErrorOf { get; init; }

    public static Vintage Of(Market market, MarketIndex index, Month through) =>
        new(index.Series, SeriesFacts.Of(market, index), index.Notices)
        {
            Model = index.Model,
            SolvedThrough = through,
            ErrorOf = index.ErrorOf,
        };

    public static Vintage Of(DerivedSeries made, Month through) =>
        new(made.Series, SeriesFacts.Of(made), made.Notices) { SolvedThrough = through };

    /// <summary>
    /// Whether the series was already computed through a month, as a quarterly one is in the two releases between its quarters.
    /// </summary>
    public bool StandsFor(Month through) => SolvedThrough == through && Series.Points is not [.., { Source: PointSource.Withheld }];

    /// <summary>The last month that a release may no longer restate.</summary>
    public Month FrozenIn(Month release, int restatedMonths) =>
        new[] { new[] { release - restatedMonths - 1, SolvedThrough ?? default }.Min(), LinkedAt ?? default }.Max();

    /// <summary>This vintage's points through a month, followed by later ones from a newer series.</summary>
    public IndexSeries FollowedBy(IndexSeries newer, Month frozenThrough) => IndexSeries.Of(Series.Name,
        Series.Points.Where(point => point.Period.LastMonth <= frozenThrough)
            .Concat(newer.Points.Where(point => point.Period.LastMonth > frozenThrough)));

    /// <summary>A composite or a division that was made under its plain name, renamed into a family.</summary>
    public Vintage In(Family? family)
    {
        var name = Series.Name with { Family = family };
        return Facts.Name == name ? this : this with
        {
            Series = Series with { Name = name },
            Facts = Facts with { Name = name, Title = name.Title(Facts.Title) },
            Notices = [.. Notices.Select(notice => notice with { Subject = name.ToString() })],
        };
    }

    public Vintage Adjusted(AdjustmentSettings adjustment)
    {
        var adjusted = SeasonalAdjustment.Adjust(Series, adjustment);
        return this with { Series = adjusted.Series, Facts = Facts.With(adjusted) };
    }

    /// <summary>Makes the series as a release publishes it: adjusted, and with its revisions and first prints.</summary>
    /// <param name="isWithheld">Whether the committee withholds it, so that the previous vintage stands in its place.</param>
    public Vintage Released(Vintage? previous, Month release, AdjustmentSettings adjustment, bool isWithheld)
    {
        // A quarter or year is published once it is over.
        var own = isWithheld ? Withheld(previous, release) : this;
        own = (own with { Series = own.Series.Between(null, release) }).Adjusted(adjustment);

        var series = own.Series;
        var since = previous?.Since ?? (series.IsEmpty ? null : release);
        var printed = previous?.FirstPrints ?? [];
        return own with
        {
            Since = since,
            PreviousLast = previous?.Series.Trimmed() is { IsEmpty: false } valued ? valued.Last : null,
            Revisions =
                [.. (previous?.Series.Points ?? []).Select(point => RevisionOf(point, series.Level(point.Period))).OfType<Revision>()],
            FirstPrints =
            [
                .. printed.Concat(series.Points.Where(point => point.Index is not null && point.Period.LastMonth >= since)
                    .Select(point => new FirstPrint(point.Period, point.Index ?? 0, release))).DistinctBy(print => print.Period)
                    .OrderBy(print => print.Period),
            ],
        };
    }

    /// <summary>The series as last published, with a blank for each period since. With no earlier vintage, every period is blank.</summary>
    private Vintage Withheld(Vintage? previous, Month release)
    {
        var from = previous is { Series.IsEmpty: false } ? previous.Series.Last + 1 : Series.IsEmpty ? release : Series.First;
        var blanks = from.Through(release.In(from.Frequency)).Select(period => new IndexPoint(period, null, PointSource.Withheld));
        var notice = new Notice("withheld", $"withheld by the committee in {release}. Its earlier values stand as last published.");
        var facts = new SeriesFacts(Facts.Name, Facts.Title, Facts.Coverage);
        return (previous ?? new Vintage(Series, facts, [])) with
        {
            Series = IndexSeries.Of(Series.Name, (previous?.Series.Points ?? []).Concat(blanks)),
            Notices = [notice.About(Series.Name)],
        };
    }

    // A difference that six decimals cannot show is no revision.
    private static Revision? RevisionOf(IndexPoint before, double? now) =>
        before.Index is { } level && !(Math.Abs(level - now ?? double.NaN) < 5e-7) ? new Revision(before.Period, level, now) : null;
}
