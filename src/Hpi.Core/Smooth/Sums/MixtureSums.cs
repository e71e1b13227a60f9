using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales.Sums;
using Hpi.Core.Time;

namespace Hpi.Core.Smooth.Sums;

/// <summary>
/// The mixture, laid out for a loop. With <c>q = 1 + e² × Inverses[gap]</c>, the odds that a home was renovated are
/// <c>Odds[gap] × exp(−(e − gain)² / 2 deviation²) × q^((ν + 1) / 2)</c>, and its weight is <c>P(kept) (ν + 1) Inverses[gap] / q</c>.
/// </summary>
internal sealed record MixtureTerms(double[] Odds, double[] Inverses, int Freedom, double Gain, double Deviation)
{
    /// <summary>Whether the inverses are the weights themselves, whatever the residual.</summary>
    public bool IsFixed => Freedom == 0;

    public static MixtureTerms Fixed(double[] weightOfGap) => new(new double[weightOfGap.Length], weightOfGap, 0, 0, 0);
}

/// <summary>Weighs every pair at some monthly log levels, and sums what one round of the smooth estimator needs.</summary>
internal sealed class MixtureSums
{
    private readonly Month first;
    private readonly double[] levels;
    private readonly MixtureTerms terms;

    // A batch of pairs, by column. The odds are replaced by the chances of renovation, and the inverses by the weights.
    private readonly double[] residuals = new double[PairSet.Batch];
    private readonly double[] odds = new double[PairSet.Batch];
    private readonly double[] inverses = new double[PairSet.Batch];

    private MixtureSums(Month first, double[] levels, MixtureTerms terms, bool withCells)
    {
        (this.first, this.levels, this.terms) = (first, levels, terms);
        (Scores, PairsByGap, RenovatedByGap) = (new double[levels.Length], new double[levels.Length], new double[levels.Length]);
        Cells = new double[withCells ? Grid.Cell(0, levels.Length) : 0];
    }

    /// <summary><c>Z'We</c>: for each month, the weighted residuals of the pairs that end in it, less those that start in it.</summary>
    public double[] Scores { get; }

    /// <summary>Where asked for, the weight of the pairs in each <see cref="Grid.Cell"/>.</summary>
    public double[] Cells { get; }

    public double[] PairsByGap { get; }

    public double[] RenovatedByGap { get; }

    /// <summary><c>Σ w e²</c>.</summary>
    public double WeightedSquares { get; private set; }

    /// <param name="levels">From the month <paramref name="first"/> on. They must cover every pair.</param>
    public static MixtureSums Of(PairSet pairs, Month first, double[] levels, MixtureTerms terms, bool withCells) => pairs
        .MapPartitions(chunks => new MixtureSums(first, levels, terms, withCells).Add(chunks))
        .Aggregate((sum, partition) => sum.Add(partition));

    /// <summary>The diagonal of <c>Z'WZ</c>: the weight of the pairs that start or end in each month.</summary>
    public double[] WeightsByMonth()
    {
        var weights = new double[levels.Length];
        for (int b = 0; b < levels.Length; b++)
        {
            var cells = Cells.AsSpan(Grid.Cell(0, b), b);
            Kernels.AddScaled(weights, 1, cells);
            weights[b] = Arrays.Sum(cells);
        }

        return weights;
    }

    /// <summary>Adds to a row a multiple of the weight of the pairs that run from one month to each of some later ones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddWeights(int start, ReadOnlySpan<int> ends, double multiple, Span<double> row)
    {
        var cells = Cells;
        for (int i = 0; i < ends.Length; i++)
        {
            row[i] += multiple * cells[Grid.Cell(start, ends[i])];
        }
    }

    private MixtureSums Add(ReadOnlyMemory<Pair>[] chunks)
    {
        PairSet.InBatches(chunks, batch =>
        {
            Gather(batch);
            Weigh(terms.IsFixed ? 0 : batch.Length);
            Scatter(batch);
        });
        return this;
    }

    private MixtureSums Add(MixtureSums other)
    {
        Kernels.AddScaled(Scores, 1, other.Scores);
        Kernels.AddScaled(Cells, 1, other.Cells);
        Kernels.AddScaled(PairsByGap, 1, other.PairsByGap);
        Kernels.AddScaled(RenovatedByGap, 1, other.RenovatedByGap);
        WeightedSquares += other.WeightedSquares;
        return this;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(ReadOnlySpan<Pair> pairs)
    {
        var (x, from, oddsOfGap, inverseOfGap) = (levels, first, terms.Odds, terms.Inverses);
        Span<double> e = residuals.AsSpan(0, pairs.Length), o = odds.AsSpan(0, pairs.Length), v = inverses.AsSpan(0, pairs.Length);
        for (int i = 0; i < pairs.Length; i++)
        {
            ref readonly var pair = ref pairs[i];
            Prefetch.Beyond(pair);
            e[i] = pair.Growth - (x[pair.Second - from] - x[pair.First - from]);
            (o[i], v[i]) = (oddsOfGap[pair.Gap], inverseOfGap[pair.Gap]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int count)
    {
        var e = MemoryMarshal.Cast<double, Vector256<double>>(residuals.AsSpan());
        var o = MemoryMarshal.Cast<double, Vector256<double>>(odds.AsSpan());
        var v = MemoryMarshal.Cast<double, Vector256<double>>(inverses.AsSpan());
        var (one, gain, powers) = (Vector256<double>.One, Vector256.Create(terms.Gain), terms.Freedom + 1);
        double curvature = -0.5 / (terms.Deviation * terms.Deviation);
        for (int i = 0; i < (count + 3) / 4; i++)
        {
            var q = one + e[i] * e[i] * v[i];
            var ratio = o[i] * Exponential.OfNegative((e[i] - gain) * (e[i] - gain) * curvature)
                * (powers % 2 == 1 ? Vector256.Sqrt(q) : one);
            for (int power = 0; power < powers / 2; power++)
            {
                ratio *= q;
            }

            var keptOverQ = one / ((one + ratio) * q);
            (o[i], v[i]) = (one - keptOverQ * q, keptOverQ * v[i] * powers);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Scatter(ReadOnlySpan<Pair> pairs)
    {
        var (from, scores, cells, counts, renovated, squares) = (first, Scores, Cells, PairsByGap, RenovatedByGap, 0.0);
        ReadOnlySpan<double> e = residuals.AsSpan(0, pairs.Length), chance = odds.AsSpan(0, pairs.Length);
        ReadOnlySpan<double> w = inverses.AsSpan(0, pairs.Length);
        for (int i = 0; i < pairs.Length; i++)
        {
            int a = pairs[i].First - from, b = pairs[i].Second - from;
            double score = w[i] * e[i];
            scores[a] -= score;
            scores[b] += score;
            squares += score * e[i];
            counts[b - a]++;
            renovated[b - a] += chance[i];
            if (cells.Length > 0)
            {
                cells[Grid.Cell(a, b)] += w[i];
            }
        }

        WeightedSquares += squares;
    }
}
