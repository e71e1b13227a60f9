using Hpi.Core.Machine;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Seasonal;

/// <summary>A part of a series that is adjusted as one: it starts and ends with a level, and no gap in it exceeds half a year.</summary>
internal sealed record Stretch(Period First, double?[] Levels)
{
    /// <summary>The fewest years that X-11 can adjust.</summary>
    public const int LeastYears = 3;

    private const int BridgingRounds = 5;

    public Period Last => First + (Levels.Length - 1);

    public Seasons Seasons => new(First.Frequency.PerYear(), First.OfYear - 1);

    public bool HasBlanks => Array.Exists(Levels, level => level is null);

    /// <summary>Whether every calendar period has a level in three years or more.</summary>
    public bool IsLongEnough =>
        Levels.Length >= LeastYears * Seasons.PerYear
        && Seasons.Split(Arrays.Of(Levels.Length, t => Levels[t] is null ? 0 : 1)).All(years => years.Sum() >= LeastYears);

    public static IEnumerable<Stretch> In(IndexSeries series)
    {
        double?[] levels = Work.Map(series.Points.Length, t => series.Points[t].Index, parallel: false);
        int NextValued(int from) => Array.FindIndex(levels, from, level => level is not null);
        for (int start = NextValued(0), last = start; start >= 0;)
        {
            int next = NextValued(last + 1);
            if (next < 0 || next - last - 1 > series.Frequency.PerYear() / 2)
            {
                yield return new Stretch(series.First + start, levels[start..(last + 1)]);
                start = next;
            }

            last = next;
        }
    }

    /// <summary>The levels, with each blank interpolated.</summary>
    public double[] Bridged(SeasonalFilter filter)
    {
        double[] values = Bridged(Arrays.Of(Levels.Length, _ => 1));

        // Plain interpolation would leave the gap without its seasonal pattern, and so flatten the factors. Each round estimates the
        // factors again, and interpolates with them.
        for (int round = 0; round < BridgingRounds && HasBlanks; round++)
        {
            values = Bridged(X11.Decompose(values, [], Seasons, filter).Factors);
        }

        return values;
    }

    public override string ToString() => First == Last ? $"{First}" : $"{First} to {Last}";

    /// <summary>Fills each gap so that the seasonally adjusted level grows at a steady rate across it.</summary>
    private double[] Bridged(double[] factors) => Arrays.Of(Levels.Length, t =>
    {
        if (Levels[t] is { } level)
        {
            return level;
        }

        int before = Array.FindLastIndex(Levels, t, other => other is not null);
        int after = Array.FindIndex(Levels, t, other => other is not null);
        double from = Levels[before]!.Value / factors[before], to = Levels[after]!.Value / factors[after];
        return factors[t] * from * Math.Pow(to / from, (double)(t - before) / (after - before));
    });
}
