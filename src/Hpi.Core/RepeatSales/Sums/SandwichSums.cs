using System.Runtime.CompilerServices;
using Hpi.Core.Machine;
using Hpi.Core.Pairs;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>
/// Sums, in one pass over the pairs, all that the sandwich estimator needs of them. <see cref="Information"/> defines a pair's scale
/// and its information.
/// </summary>
internal sealed class SandwichSums
{
    private readonly int chainFrom;
    private readonly bool isGeometric;
    private readonly int firstMonth;
    private readonly MonthTerms[] months;
    private readonly GapTerms[] gaps;
    private readonly PeriodSums variances;
    private readonly ErrorCovariance covariance;

    // The weighted errors of a batch, after that of the last pair before it.
    private readonly WeightedError[] errors = new WeightedError[PairSet.Batch + 1];
    private readonly int[] followers = new int[PairSet.Batch + 1];
    private Pair last;

    private SandwichSums(Grid grid, int chainFrom, bool isGeometric, double[] levels, GapWeights weights, Information information)
    {
        (this.chainFrom, this.isGeometric, firstMonth) = (chainFrom, isGeometric, grid.FirstMonth.Ordinal);
        (variances, covariance) = (new PeriodSums(grid), new ErrorCovariance(grid, chainFrom));
        (months, gaps) = (new MonthTerms[grid.Months], new GapTerms[grid.Months]);
        for (int i = 0; i < months.Length; i++)
        {
            int t = grid.Periods.Of(grid.FirstMonth + i);
            months[i] =
                new MonthTerms(levels[t], Math.Exp(-levels[t]), information.Inverses[t], t <= chainFrom ? 1 : 0, t, Grid.Cell(0, t));
            gaps[i] = new GapTerms(weights.Weights[i], weights.Limits[i]);
        }
    }

    /// <summary>The pairs with no blank period. No other enters any sum.</summary>
    public int Count { get; private set; }

    /// <summary>The pairs whose robust weight is under one.</summary>
    public int Reduced { get; private set; }

    /// <summary>The pairs whose robust weight is under a half.</summary>
    public int Halved { get; private set; }

    /// <summary>The information of the pairs whose robust weight is under one.</summary>
    public double ReducedInformation { get; private set; }

    /// <summary>The weighted sum of the squared residuals, each relative to its pair's scale.</summary>
    public double Squares { get; private set; }

    public static SandwichSums Of(
        PairSet pairs, Grid grid, int chainFrom, bool isGeometric, double[] levels, GapWeights weights, Information information) => pairs
        .MapPartitions(chunks => new SandwichSums(grid, chainFrom, isGeometric, levels, weights, information).Add(chunks))
        .Aggregate((sum, partition) => sum.Add(partition));

    /// <summary>
    /// Completes the meat of the sandwich. A pair with much leverage draws the index towards itself, so that its residual understates its
    /// error. That share of its variance is taken from the mean square of all pairs.
    /// </summary>
    public ErrorCovariance Meat(double meanSquare)
    {
        covariance.Complete(variances, meanSquare);
        return covariance;
    }

    private SandwichSums Add(ReadOnlyMemory<Pair>[] chunks)
    {
        PairSet.InBatches(chunks, batch =>
        {
            AddVariances(batch);
            AddCovariances(batch);
        });
        return this;
    }

    private SandwichSums Add(SandwichSums other)
    {
        (Count, Reduced, Halved) = (Count + other.Count, Reduced + other.Reduced, Halved + other.Halved);
        (ReducedInformation, Squares) = (ReducedInformation + other.ReducedInformation, Squares + other.Squares);
        PeriodSums.Total([variances, other.variances]);
        covariance.Add(other.covariance);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVariances(ReadOnlySpan<Pair> pairs)
    {
        var (byMonth, byGap, cells, first) = (months, gaps, variances, firstMonth);
        var weightedErrors = errors.AsSpan(1, pairs.Length);
        double squares = 0;
        Count += pairs.Length;
        for (int i = 0; i < pairs.Length; i++)
        {
            ref readonly var pair = ref pairs[i];
            Prefetch.Beyond(pair);
            ref readonly MonthTerms a = ref byMonth[pair.First.Ordinal - first], b = ref byMonth[pair.Second.Ordinal - first];
            ref readonly var gap = ref byGap[pair.Gap];
            double error = pair.Growth - (b.Level - a.Level), weight = gap.Weight, scale = 1, robust = 1;
            if (!(Math.Abs(error) <= gap.Limit))
            {
                if (double.IsNaN(error))
                {
                    (Count, weightedErrors[i]) = (Count - 1, new WeightedError(0, a.Period, b.Period));
                    continue;
                }

                robust = RobustSums.WeightOf(error, gap.Limit);
            }

            if (!isGeometric)
            {
                double before = pair.FirstPrice * a.Deflator, after = pair.SecondPrice * b.Deflator;
                (error, scale) = (after - before, (after + before) / 2);
            }

            double relative = robust * error / scale, information = weight * robust * scale, weighted = weight * robust * error;
            squares += weight * relative * relative;
            if (robust < 1)
            {
                (Reduced, Halved, ReducedInformation) =
                    (Reduced + 1, Halved + (robust < 0.5 ? 1 : 0), ReducedInformation + information);
            }

            // A chained pair enters no equation by its first period, so those that end together share one cell.
            double leverage = information * (b.InverseInformation + a.InverseInformation * b.Together);
            cells.Add(b.Row + a.Period * b.Together, weighted * weighted, (leverage < 1 ? leverage : 1) * weight * scale * scale);
            weightedErrors[i] = new WeightedError(weighted, a.Period, b.Period);
        }

        Squares += squares;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddCovariances(ReadOnlySpan<Pair> pairs)
    {
        // About half of the pairs follow another, so they are listed without a branch.
        var (weighted, list, sums) = (errors, followers, covariance);
        int count = pairs[0].Follows(last) ? 1 : 0;
        list[0] = 0;
        for (int i = 1; i < pairs.Length; i++)
        {
            list[count] = i;
            count += pairs[i].Follows(pairs[i - 1]) ? 1 : 0;
        }

        foreach (int i in list.AsSpan(0, count))
        {
            sums.Fetch(weighted[i + 1].Start, weighted[i + 1].End);
        }

        int early = 0, lastTogether = chainFrom;
        foreach (int i in list.AsSpan(0, count))
        {
            ref readonly WeightedError earlier = ref weighted[i], later = ref weighted[i + 1];
            sums.AddCovarianceOfEnds(later.Start, later.End, earlier.Error * later.Error);
            list[early] = i;
            early += later.Start <= lastTogether ? 1 : 0;
        }

        foreach (int i in list.AsSpan(0, early))
        {
            ref readonly WeightedError earlier = ref weighted[i], later = ref weighted[i + 1];
            sums.AddCovarianceOfStarts(earlier.Start, later.Start, later.End, earlier.Error * later.Error);
        }

        (last, weighted[0]) = (pairs[^1], weighted[pairs.Length]);
    }

    /// <param name="Together">1 up to the start of chaining, and then 0.</param>
    /// <param name="Row">The first cell that ends in the period.</param>
    private readonly record struct MonthTerms(double Level, double Deflator, double InverseInformation, int Together, int Period, int Row);

    private readonly record struct GapTerms(double Weight, double Limit);

    private readonly record struct WeightedError(double Error, int Start, int End);
}
