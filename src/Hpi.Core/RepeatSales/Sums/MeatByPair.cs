using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>The meat as a list of the pairs' errors. That is the quicker form where the pairs are fewer than the cells.</summary>
internal sealed class MeatByPair(Grid grid, int chainFrom, int pairs) : Meat(grid, chainFrom)
{
    // So many sums share each pass over the pairs.
    private const int Lanes = 8;

    private readonly PairError[] errors = GC.AllocateUninitializedArray<PairError>(pairs);
    private int count;
    private double meanSquare;

    public override Span<PairError> Room(int pairs) => errors.AsSpan(count, pairs);

    public override void Add(ReadOnlySpan<PairError> errors) => count += errors.Length;

    public override void Complete(IEnumerable<Meat> others, double meanSquare)
    {
        this.meanSquare = meanSquare;
        foreach (var other in others.Cast<MeatByPair>())
        {
            other.errors.AsSpan(0, other.count).CopyTo(Room(other.count));
            count += other.count;
        }
    }

    public override double[] VariancesOf(double[][] sums)
    {
        var variances = new double[sums.Length];
        using var runs = new Scratch<double>((Window + 1) * Grid.Count * Lanes);
        for (int first = 0; first < sums.Length; first += Lanes)
        {
            var some = sums.AsSpan(first, Math.Min(Lanes, sums.Length - first));
            SumOverRuns(some, runs.Span);
            SumOverPairs(MemoryMarshal.Cast<double, Run>(runs.Span), variances.AsSpan(first, some.Length));
        }

        return variances;
    }

    /// <summary>Gives, for each length up to the window and each period, each sum's weights over the run that starts there.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverRuns(ReadOnlySpan<double[]> sums, Span<double> runs)
    {
        int ofLength = Grid.Count * Lanes;
        runs[..(2 * ofLength)].Clear();
        var single = runs.Slice(ofLength, ofLength);
        for (int lane = 0; lane < sums.Length; lane++)
        {
            double[] weights = sums[lane];
            for (int t = 0; t < weights.Length; t++)
            {
                single[t * Lanes + lane] = weights[t];
            }
        }

        for (int length = 2; length <= Window; length++)
        {
            var longer = runs.Slice(length * ofLength, ofLength);
            runs.Slice((length - 1) * ofLength, ofLength).CopyTo(longer);
            Kernels.AddScaled(longer, 1, single[Math.Min((length - 1) * Lanes, ofLength)..]);
        }
    }

    /// <summary>With z for a sum's weight on a pair's residual, adds each pair's variance times z², and its covariance times 2 z z'.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumOverPairs(ReadOnlySpan<Run> runs, Span<double> variances)
    {
        var (periods, mean) = (Grid.Count, meanSquare);
        Span<int> startsOf = stackalloc int[periods];
        for (int b = 0; b < periods; b++)
        {
            startsOf[b] = StartsOf(b) * periods;
        }

        var ends = runs[(Window * periods)..];
        Vector256<double> low = default, high = default, lowBefore = default, highBefore = default;
        foreach (ref readonly var error in errors.AsSpan(0, count))
        {
            ref readonly Run end = ref ends[error.End], start = ref runs[startsOf[error.End] + error.Start];
            var variance = Vector256.Create(error.Square + mean * error.Leverage);
            var covariance = Vector256.Create(2 * error.Covariance);
            Vector256<double> lowZ = end.Low - start.Low, highZ = end.High - start.High;
            low += lowZ * (variance * lowZ + covariance * lowBefore);
            high += highZ * (variance * highZ + covariance * highBefore);
            (lowBefore, highBefore) = (lowZ, highZ);
        }

        Span<double> all = stackalloc double[Lanes];
        low.CopyTo(all);
        high.CopyTo(all[(Lanes / 2)..]);
        all[..variances.Length].CopyTo(variances);
    }

    /// <summary>The weight of each sum over one run of periods.</summary>
    private readonly record struct Run(Vector256<double> Low, Vector256<double> High);
}
