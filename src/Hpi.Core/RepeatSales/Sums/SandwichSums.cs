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
    private readonly bool isGeometric;
    private readonly int firstMonth;
    private readonly MonthTerms[] months;
    private readonly GapTerms[] gaps;
    private readonly List<Meat> meats;

    // The last pair so far, its first period and its weighted residual.
    private (Pair Pair, ushort Start, double Error) last;

    private SandwichSums(Meat meat, Grid grid, int chainFrom, bool isGeometric, double[] levels, GapWeights weights, Information information)
    {
        (meats, this.isGeometric, firstMonth) = ([meat], isGeometric, grid.FirstMonth.Ordinal);
        (months, gaps) = (new MonthTerms[grid.Months], new GapTerms[grid.Months]);
        for (int i = 0; i < months.Length; i++)
        {
            int t = grid.Periods.Of(grid.FirstMonth + i);
            months[i] = new MonthTerms(levels[t], Math.Exp(-levels[t]), information.Inverses[t], t <= chainFrom ? 1 : 0, (ushort)t);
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
        PairSet pairs, Grid grid, int chainFrom, bool isGeometric, double[] levels, GapWeights weights, Information information)
    {
        Meat Empty() => pairs.Count < grid.CellCount ? new MeatByPair(grid, chainFrom, pairs.Count) : new MeatByCell(grid, chainFrom);
        return pairs.MapPartitions(chunks => new SandwichSums(Empty(), grid, chainFrom, isGeometric, levels, weights, information).Add(chunks))
            .Aggregate((sum, partition) => sum.Add(partition));
    }

    /// <inheritdoc cref="Meat.Complete" path="/summary"/>
    public Meat Meat(double meanSquare)
    {
        meats[0].Complete(meats.Skip(1), meanSquare);
        return meats[0];
    }

    private SandwichSums Add(ReadOnlyMemory<Pair>[] chunks)
    {
        PairSet.InBatches(chunks, batch =>
        {
            var errors = meats[0].Room(batch.Length);
            Measure(batch, errors);
            meats[0].Add(errors);
        });
        return this;
    }

    private SandwichSums Add(SandwichSums other)
    {
        (Count, Reduced, Halved) = (Count + other.Count, Reduced + other.Reduced, Halved + other.Halved);
        (ReducedInformation, Squares) = (ReducedInformation + other.ReducedInformation, Squares + other.Squares);
        meats.AddRange(other.meats);
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(ReadOnlySpan<Pair> pairs, Span<PairError> errors)
    {
        var (byMonth, byGap, first, squares) = (months, gaps, firstMonth, 0.0);
        var (lastEnd, lastPrice, lastStart, lastError) = (last.Pair.Second, last.Pair.SecondPrice, last.Start, last.Error);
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
                    (Count, errors[i], lastError) = (Count - 1, new PairError(0, 0, 0, a.Period, b.Period, 0), 0);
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

            double leverage = information * (b.InverseInformation + a.InverseInformation * b.Together);
            int follows = pair.StartsWith(lastEnd, lastPrice) ? 1 : 0;
            errors[i] = new PairError(weighted * weighted, (leverage < 1 ? leverage : 1) * weight * scale * scale,
                weighted * lastError * follows, a.Period, b.Period, lastStart);
            (lastEnd, lastPrice, lastStart, lastError) = (pair.Second, pair.SecondPrice, a.Period, weighted);
        }

        (Squares, last) = (Squares + squares, (pairs[^1], lastStart, lastError));
    }

    /// <param name="Together">1 up to the start of chaining, and then 0.</param>
    private readonly record struct MonthTerms(double Level, double Deflator, double InverseInformation, float Together, ushort Period);

    private readonly record struct GapTerms(double Weight, double Limit);
}
