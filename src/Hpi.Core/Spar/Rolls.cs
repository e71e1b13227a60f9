using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.SingleSales;

namespace Hpi.Core.Spar;

/// <summary>
/// Puts the assessed values of several rolls on one scale. A roll is one county's values of one assessment year. Two rolls are tied by
/// the parcels that have a value on both, and by the periods in which both have sales. All the ties are reconciled by least squares.
/// </summary>
internal sealed class Rolls
{
    /// <summary>The parcels, or the sales on each roll, that make a tie.</summary>
    private const int FewestSales = 5;

    /// <summary>Values that were all raised by one factor tie two rolls exactly, and that must not be a division by zero.</summary>
    private const double LeastVariance = 1e-10;

    private readonly PeriodSales sales;
    private readonly FeatureColumn values;
    private readonly int[] rollOf;
    private readonly double[] offsets;
    private readonly double[] covariance;

    public Rolls(PeriodSales sales, FeatureColumn values)
    {
        (this.sales, this.values) = (sales, values);
        var (years, counties) = (sales.Features.Find(Feature.AssessmentYear), sales.Features.Find(Feature.County));
        var known = new Dictionary<(string? County, int Year), int>();
        rollOf = Array.ConvertAll(sales.Rows, row =>
        {
            var key = (counties?.LabelAt(row), years?.NumberAt(row) is > 0 and float year ? (int)year : 0);
            known.TryAdd(key, known.Count);
            return known[key];
        });
        Count = known.Count;
        HasYears = known.Keys.Any(key => key.Year > 0);

        List<Tie> ties = Count == 1 ? [] : [.. ByParcels(), .. ByPeriods()];
        bool[] tied = LargestTiedSet(ties);
        (offsets, covariance) = Solve(ties.FindAll(tie => tied[tie.From]), tied);
        Untied = [.. known.Where(roll => !tied[roll.Value]).Select(roll => roll.Key)
            .Select(key => (key.Year > 0 ? $"{key.Year}" : "no year")
                + (known.Keys.All(one => one.County == key.County) ? "" : $" in {key.County}"))];
    }

    public int Count { get; }

    public bool HasYears { get; }

    /// <summary>The names of the rolls that nothing ties to the rest.</summary>
    public IReadOnlyList<string> Untied { get; }

    /// <summary>A sale's assessed value on the common scale, or NaN on a roll that is not tied.</summary>
    /// <param name="at">Its position among the periods' sales.</param>
    public double ValueAt(int at) => values.NumberAt(sales.Rows[at]) * (offsets[rollOf[at]] is not 0 and var log ? Math.Exp(-log) : 1);

    /// <summary>Each roll's share of a period's tied sales.</summary>
    public double[] SharesIn(int period)
    {
        var shares = new double[Count];
        int[] tied = Array.FindAll(rollOf[sales.Starts[period]..sales.Starts[period + 1]], roll => !double.IsNaN(offsets[roll]));
        Array.ForEach(tied, roll => shares[roll] += 1.0 / tied.Length);
        return shares;
    }

    /// <summary>The covariance of each roll's scale with that of a mix of rolls.</summary>
    public double[] CovariancesOf(double[] shares) => Arrays.Of(Count, roll => Kernels.Dot(shares, covariance.AsSpan(roll * Count)));

    private IEnumerable<Tie> ByParcels()
    {
        var (latest, steps) = (new Dictionary<long, int>(), new List<(int From, int To, double Later, double Earlier)>());
        for (int at = 0; sales.Sales.Homes is { Properties: var properties } && at < rollOf.Length; at++)
        {
            if (latest.TryGetValue(properties[sales.Rows[at]], out int before) && rollOf[before] != rollOf[at])
            {
                steps.Add((rollOf[before], rollOf[at], values.NumberAt(sales.Rows[at]), values.NumberAt(sales.Rows[before])));
            }

            latest[properties[sales.Rows[at]]] = at;
        }

        return steps.GroupBy(step => (step.From, step.To), step => (step.Later, step.Earlier)).Where(tie => tie.Count() >= FewestSales)
            .Select(tie => (tie.Key, Ratio: Ratio.Of([.. tie], trim: true)))
            .Select(tie => new Tie(tie.Key.From, tie.Key.To, tie.Ratio.Log, tie.Ratio.Variance));
    }

    /// <summary>Within a period, the roll with the higher values has the lower ratio of prices to them.</summary>
    private IEnumerable<Tie> ByPeriods() => Enumerable.Range(0, sales.Periods.Length).SelectMany(period =>
    {
        var ratios = Enumerable.Range(sales.Starts[period], sales.Starts[period + 1] - sales.Starts[period])
            .GroupBy(at => rollOf[at], at => (sales.Sales.PriceAt(sales.Rows[at]), (double)values.NumberAt(sales.Rows[at])))
            .Where(roll => roll.Count() >= FewestSales).Select(roll => (Roll: roll.Key, Ratio: Ratio.Of([.. roll], trim: true)))
            .OrderByDescending(one => one.Ratio.Count).ToList();
        return ratios.Skip(1).Select(other => new Tie(
            ratios[0].Roll, other.Roll, ratios[0].Ratio.Log - other.Ratio.Log, ratios[0].Ratio.Variance + other.Ratio.Variance));
    });

    /// <summary>Of the sets of rolls that are tied together, the one with the most sales.</summary>
    private bool[] LargestTiedSet(List<Tie> ties)
    {
        int[] setOf = [.. Enumerable.Range(0, Count)];
        ties.ForEach(tie => setOf.AsSpan().Replace(setOf[tie.To], setOf[tie.From]));
        int largest = rollOf.CountBy(roll => setOf[roll]).MaxBy(set => set.Value).Key;
        return Array.ConvertAll(setOf, set => set == largest);
    }

    /// <summary>Gives the log of each roll's scale over the first tied roll's, and the covariance of those.</summary>
    private (double[] Offsets, double[] Covariance) Solve(List<Tie> ties, bool[] tied)
    {
        var (matrix, logs, origin) = (new double[Count * Count], new double[Count], Array.IndexOf(tied, true));
        bool IsFree(int roll) => tied[roll] && roll != origin;
        foreach (var (from, to, log, variance) in ties)
        {
            double weight = 1 / Math.Max(variance, LeastVariance), both = IsFree(from) && IsFree(to) ? weight : 0;
            (matrix[from * Count + from], logs[from]) = (matrix[from * Count + from] + weight, logs[from] - weight * log);
            (matrix[to * Count + to], logs[to]) = (matrix[to * Count + to] + weight, logs[to] + weight * log);
            matrix[from * Count + to] = matrix[to * Count + from] -= both;
        }

        int[] held = Arrays.Where(Count, roll => !IsFree(roll));
        Array.ForEach(held, roll => (matrix[roll * Count + roll], logs[roll]) = (1, 0));
        var factor = new Cholesky(Count, (roll, row) => matrix.AsSpan(roll * Count + roll, row.Length).CopyTo(row));
        factor.Solve(logs);
        double[] inverse = factor.Inverse();
        Array.ForEach(held, roll => (inverse[roll * Count + roll], logs[roll]) = (0, tied[roll] ? 0 : double.NaN));
        return (logs, inverse);
    }

    /// <param name="Log">The log of the second roll's scale over the first's.</param>
    private sealed record Tie(int From, int To, double Log, double Variance);
}
