using Hpi.Core.Machine;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales.Sums;
using Hpi.Core.Time;

namespace Hpi.Core.RepeatSales;

/// <summary>The pairs that a period needs in order to be published.</summary>
/// <param name="Window">The months that a monthly period's pairs are counted over. Any other period has only its own.</param>
internal sealed record PairMinimum(int Pairs, int Window)
{
    public int WindowAt(Frequency frequency) => frequency == Frequency.Monthly ? Window : 1;
}

/// <summary>A market's pairs at one frequency, and which periods have enough of them to be published.</summary>
internal sealed class Timeline
{
    public const int LeastStrayGap = 24;

    private static readonly Frequency[] FineToCoarse = [Frequency.Monthly, Frequency.Quarterly, Frequency.Semiannual, Frequency.Annual];
    private const int MostStrays = 30;

    private readonly int minPairs;

    private Timeline(PairSet pairs, Grid grid, int minPairs)
    {
        (Pairs, Grid, this.minPairs) = (pairs, grid, minPairs);
        (Ending, Touching) = grid.Support();
    }

    /// <summary>Without those that start and end in one period.</summary>
    public PairSet Pairs { get; }

    public Grid Grid { get; }

    public Frequency Frequency => Grid.First.Frequency;

    /// <summary>For each period, the pairs whose second sale is in its window.</summary>
    public int[] Ending { get; }

    /// <summary>For each period, the pairs with either sale in its window.</summary>
    public int[] Touching { get; }

    public int ThinPeriods => Arrays.Where(Grid.Count, t => !HasEnough(t)).Length;

    /// <summary>The last period with enough pairs, or −1.</summary>
    public int End => Array.FindLastIndex(Touching, pairs => pairs >= minPairs);

    /// <summary>The first period of the first full year with enough pairs, or null. With no minimum, the first period.</summary>
    public int? Start => minPairs == 0 ? 0
        : Arrays.Where(Math.Max(0, Grid.Count - Frequency.PerYear() + 1), StartsFullYear) is [int first, ..] ? first
        : null;

    /// <summary>Whether the series would have few holes, and hold most of the pairs.</summary>
    public bool IsSound => Start is { } start
        && Enumerable.Range(start, End - start + 1).Count(t => !HasEnough(t)) <= 0.05 * (End - start + 1)
        && Ending[start..(End + 1)].Sum(pairs => (long)pairs) >= 0.8 * Ending.Sum(pairs => (long)pairs);

    /// <summary>Null where no pair spans two periods.</summary>
    /// <param name="including">Periods that the timeline must cover, whatever the pairs.</param>
    public static Timeline? Of(PairSet pairs, Frequency frequency, PairMinimum minimum, (Period First, Period Last)? including = null)
    {
        var extent = pairs.Extent();
        if (extent.ShortestGap < frequency.Months())
        {
            pairs = pairs.Where(pair => pair.First.In(frequency) != pair.Second.In(frequency));
            extent = pairs.Extent();
        }

        if (pairs.Count == 0)
        {
            return null;
        }

        var (first, last) = (new Month(extent.First).In(frequency), new Month(extent.Last).In(frequency));
        (first, last) = (including?.First < first ? including.Value.First : first, including?.Last > last ? including.Value.Last : last);
        return new Timeline(pairs, new Grid(pairs, first, last, minimum.WindowAt(frequency)), minimum.Pairs);
    }

    /// <summary>The finest frequency that the pairs support well, or failing that, the coarsest that gives a series at all.</summary>
    public static Timeline? Finest(PairSet pairs, PairMinimum minimum, Frequency noFinerThan = Frequency.Monthly)
    {
        Timeline? fallback = null;
        foreach (var frequency in FineToCoarse.Where(frequency => frequency <= noFinerThan))
        {
            var timeline = Of(pairs, frequency, minimum);
            if (timeline is { IsSound: true })
            {
                return timeline;
            }

            fallback = timeline?.Start is not null ? timeline : fallback;
        }

        return fallback;
    }

    /// <summary>
    /// Leaves out a few pairs that start long before all the rest, as a mistyped year or one old deed does. They tell nothing of the
    /// later periods, since nothing else ties their first. They are few at 30 and 5% of all, and long before at two years with no sale.
    /// </summary>
    public (Timeline Timeline, Notice? Notice) WithoutStrays()
    {
        var (hasSale, few) = (new bool[Grid.Count], MostStraysIn(Pairs));
        var (resumes, strays) = (0, 0);
        for (int t = 0, earlier = 0, lastSale = 0; t < Grid.Count && earlier <= few; t++)
        {
            var (starting, ends) = Grid.Starting(t);
            Array.ForEach(ends, end => hasSale[end] = true);
            if (starting > 0 || hasSale[t])
            {
                bool followsGap = earlier > 0 && (t - lastSale - 1) * Frequency.Months() >= LeastStrayGap;
                (resumes, strays) = followsGap ? (t, earlier) : (resumes, strays);
                (earlier, lastSale) = (earlier + starting, t);
            }
        }

        if (strays == 0)
        {
            return (this, null);
        }

        var from = (Grid.First + resumes).FirstMonth;
        var kept = Pairs.Where(pair => pair.First >= from);
        var first = new Month(kept.Extent().First).In(Frequency);
        return (new Timeline(kept, new Grid(kept, first, Grid.First + (Grid.Count - 1), Grid.Window), minPairs), new Notice("stray-dates",
            $"{strays} {(strays == 1 ? "pair is" : "pairs are")} left out for starting years before the rest: " +
            $"as early as {Grid.First}, where the others start in {first}.", "If those dates are mistyped, correct them."));
    }

    public static int MostStraysIn(PairSet pairs) => Math.Min(MostStrays, pairs.Count / 20);

    public bool HasEnough(int period) => Touching[period] >= minPairs;

    private bool StartsFullYear(int period) => Array.FindIndex(Touching, period, Frequency.PerYear(), pairs => pairs < minPairs) < 0;
}
