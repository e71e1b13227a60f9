using System.Collections.Immutable;
using Hpi.Core.Time;

namespace Hpi.Core.Series;

/// <summary>A named index: consecutive periods of one frequency, with a blank point wherever there is no value.</summary>
internal sealed record IndexSeries(SeriesName Name, ImmutableArray<IndexPoint> Points)
{
    public bool IsEmpty => Points.IsEmpty;

    public Frequency Frequency => First.Frequency;

    public Period First => Points[0].Period;

    public Period Last => Points[^1].Period;

    /// <summary>Orders points of one frequency, each period at most once, and puts a blank in every gap between them.</summary>
    public static IndexSeries Of(SeriesName name, IEnumerable<IndexPoint> points)
    {
        var filled = ImmutableArray.CreateBuilder<IndexPoint>();
        foreach (var point in points.OrderBy(point => point.Period))
        {
            while (filled.Count > 0 && point.Period - filled[^1].Period > 1)
            {
                filled.Add(new IndexPoint(filled[^1].Period + 1, null, PointSource.Thin));
            }

            filled.Add(point);
        }

        return new IndexSeries(name, filled.ToImmutable());
    }

    /// <summary>The point for a period, or null outside the series and for another frequency.</summary>
    public IndexPoint? At(Period period) =>
        !IsEmpty && period.Frequency == Frequency && period >= First && period <= Last ? Points[period - First] : null;

    public double? Level(Period period) => At(period)?.Index;

    /// <summary>The points that are not blank.</summary>
    public IEnumerable<IndexPoint> Valued() => Points.Where(point => point.Index is not null);

    /// <summary>
    /// The level over a period of any frequency: that of the point that holds it, or the mean of those it holds. Null if any is
    /// blank.
    /// </summary>
    public double? MeanOver(Period period) =>
        IsEmpty || period.As(Frequency).Any(part => Level(part) is null) ? null : period.As(Frequency).Average(Level);

    /// <summary>The level in a base period; with none named, in 2000-01 where that has one, and otherwise the first level.</summary>
    public double? BaseLevel(Period? basePeriod = null) => basePeriod is { } named
        ? MeanOver(named)
        : MeanOver(Month.StandardBase) ?? Points.Select(point => point.Index).FirstOrDefault(level => level is not null);

    /// <summary>Says that the series cannot be put on a base, since it has no level there.</summary>
    public Notice BlankBase(Period? basePeriod) =>
        new("blank-base", $"the base {basePeriod} has no value; the series runs from {First} to {Last}.", "Choose a base that has one.");

    /// <summary>The series at the same or a coarser frequency, each level the mean of those that its period has.</summary>
    public IndexSeries Averaged(Frequency frequency) => IsEmpty || frequency == Frequency ? this : Of(Name, Valued()
        .GroupBy(point => point.Period.FirstMonth.In(frequency))
        .Select(period => new IndexPoint(period.Key, period.Average(point => point.Index), period.First().Source)));

    /// <summary>With 100 in the default base period.</summary>
    public IndexSeries Rebased() => Scaled(100 / BaseLevel() ?? 1);

    public IndexSeries Select(Func<IndexPoint, IndexPoint> change) => this with { Points = ImmutableArray.CreateRange(Points, change) };

    public IndexSeries Scaled(double factor) => Select(point => point.Scaled(factor));

    /// <summary>The periods that lie wholly between two months, both included. A null end is open.</summary>
    public IndexSeries Between(Month? from, Month? to) =>
        WithoutEnds(point => point.Period.FirstMonth < from || point.Period.LastMonth > to);

    /// <summary>Without the blanks at either end.</summary>
    public IndexSeries Trimmed() => WithoutEnds(point => point.Index is null);

    public int Count(Func<IndexPoint, bool> counts)
    {
        int count = 0;
        foreach (var point in Points)
        {
            count += counts(point) ? 1 : 0;
        }

        return count;
    }

    /// <summary>Without the points at either end that pass a test.</summary>
    private IndexSeries WithoutEnds(Func<IndexPoint, bool> goes)
    {
        var (start, end) = (0, Points.Length);
        while (start < end && goes(Points[start]))
        {
            start++;
        }

        while (start < end && goes(Points[end - 1]))
        {
            end--;
        }

        return this with { Points = Points[start..end] };
    }
}
