using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hpi.Core.Machine;
using Hpi.Core.Pairs;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>
/// Sums pairs into cells under robust weights, again and again as the levels settle. A pair that is well inside the cutoff keeps its
/// full weight while the levels stay near the reference ones, so those pairs are summed once, and only the others are weighed again.
/// </summary>
internal sealed class RobustSums(PairSet pairs, Grid grid, bool isGeometric, GapWeights byGap)
{
    private const double MarginFraction = 0.15;
    private readonly double[] weightOfGap = byGap.Weights;
    private readonly double[] limitOfGap = byGap.Limits;
    private double[] reference = [];
    private Partition[] partitions = [];

    private double Margin => MarginFraction * limitOfGap.Min();

    /// <summary>The robust weight of an error, given <c>k √v</c>. A pair with a blank period, and so a NaN error, keeps 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double WeightOf(double error, double limit)
    {
        // Selected in a vector, since a branch here would often be mispredicted.
        var ratio = Vector128.CreateScalarUnsafe(limit * limit / (error * error));
        return Vector128.ConditionalSelect(Vector128.LessThan(ratio, Vector128<double>.One), ratio, Vector128<double>.One).ToScalar();
    }

    /// <summary>The cells at some levels. They are overwritten by the next call.</summary>
    public PeriodSums At(double[] levels)
    {
        bool isNew = partitions.Length == 0 || Drift(levels) > Margin;
        if (isNew)
        {
            reference = levels;
            var old = partitions;
            partitions = pairs.MapPartitions((number, chunks) => Split(chunks, old.ElementAtOrDefault(number) ?? new(new(grid), [])));
        }

        return PeriodSums.Total(Work.Map(partitions.Length, number => Reweigh(partitions[number], levels)));
    }

    /// <summary>The most that any pair's error has moved since the reference levels.</summary>
    private double Drift(double[] levels)
    {
        double least = 0, most = 0;
        for (int t = 0; t < levels.Length; t++)
        {
            double move = levels[t] - reference[t];
            (least, most) = (move < least ? move : least, move > most ? move : most);
        }

        return most - least;
    }

    private Partition Split(ReadOnlyMemory<Pair>[] chunks, Partition partition)
    {
        var (inside, nearCutoff) = partition;
        Array.Clear(inside.Sums);
        nearCutoff.Clear();
        nearCutoff.EnsureCapacity(pairs.Count / 16);
        var (margin, near) = (Margin, new int[PairSet.Batch]);
        PairSet.InBatches(chunks, batch => Keep(batch, near.AsSpan(0, SumInside(batch, inside, margin, near)), nearCutoff));
        return partition with { Inside = IsFew(nearCutoff) ? CellsOf(inside.Sums, nearCutoff) : [.. inside.Sums] };
    }

    /// <summary>In a small market a round changes few cells, so only those are saved, and put back before the next.</summary>
    private bool IsFew(List<NearCutoff> nearCutoff) => !pairs.IsLarge && 8 * nearCutoff.Count <= grid.CellCount;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] CellsOf(double[] sums, List<NearCutoff> nearCutoff)
    {
        var saved = new double[2 * nearCutoff.Count];
        for (int i = 0; i < nearCutoff.Count; i++)
        {
            int at = 2 * Grid.Cell(nearCutoff[i].A, nearCutoff[i].B);
            (saved[2 * i], saved[2 * i + 1]) = (sums[at], sums[at + 1]);
        }

        return saved;
    }

    /// <summary>Sums the pairs that are well inside the cutoff. Lists the positions of the others, and returns their number.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int SumInside(ReadOnlySpan<Pair> batch, PeriodSums inside, double margin, int[] near)
    {
        var (periods, levels, weights, limits, terms) = (grid.Periods, reference, weightOfGap, limitOfGap, isGeometric);
        var (ahead, count) = (new CellsAhead(grid), 0);
        for (int i = 0; i < batch.Length; i++)
        {
            ref readonly var pair = ref batch[i];
            Prefetch.Beyond(pair);
            ahead.Fetch(inside.Sums, 2, batch, i);
            int a = periods.Of(pair.First), b = periods.Of(pair.Second), gap = pair.Gap;
            var (first, second) = PeriodSums.Terms(pair, terms);

            // A branch here would often be mispredicted. So a pair near the cutoff adds zeros, which change no sum.
            double size = Math.Abs(pair.Growth - (levels[b] - levels[a])) + margin;
            var isInside = Vector128.LessThan(Vector128.Create(size), Vector128.Create(limits[gap]));
            inside.Add(Grid.Cell(a, b), (Vector128.Create(first, second) * weights[gap]) & isInside);
            near[count] = i;
            count += 1 + isInside.AsInt32().ToScalar();
        }

        return count;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep(ReadOnlySpan<Pair> batch, ReadOnlySpan<int> near, List<NearCutoff> nearCutoff)
    {
        var periods = grid.Periods;
        foreach (int i in near)
        {
            ref readonly var pair = ref batch[i];
            var ((first, second), weight) = (PeriodSums.Terms(pair, isGeometric), weightOfGap[pair.Gap]);
            int a = periods.Of(pair.First), b = periods.Of(pair.Second);
            nearCutoff.Add(new NearCutoff(weight * first, weight * second, pair.Growth, (ushort)a, (ushort)b, pair.Gap));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private PeriodSums Reweigh(Partition partition, double[] levels)
    {
        var (cells, inside) = (partition.Cells, partition.Inside);
        var near = CollectionsMarshal.AsSpan(partition.NearCutoff);
        if (IsFew(partition.NearCutoff))
        {
            for (int i = 0; i < near.Length; i++)
            {
                int at = 2 * Grid.Cell(near[i].A, near[i].B);
                (cells.Sums[at], cells.Sums[at + 1]) = (inside[2 * i], inside[2 * i + 1]);
            }
        }
        else
        {
            inside.CopyTo(cells.Sums, 0);
        }

        for (int i = 0; i < near.Length; i++)
        {
            ref readonly NearCutoff pair = ref near[i], ahead = ref near[Math.Min(i + CellsAhead.Pairs, near.Length - 1)];
            Prefetch.Beyond(pair);
            Prefetch.Item(cells.Sums, 2 * Grid.Cell(ahead.A, ahead.B));
            double weight = WeightOf(pair.Growth - (levels[pair.B] - levels[pair.A]), limitOfGap[pair.Gap]);
            cells.Add(Grid.Cell(pair.A, pair.B), weight * pair.First, weight * pair.Second);
        }

        return cells;
    }

    private sealed record Partition(PeriodSums Cells, List<NearCutoff> NearCutoff)
    {
        /// <summary>The sums of the pairs that are well inside, for every cell or, where the other pairs are few, for theirs.</summary>
        public double[] Inside { get; init; } = [];
    }

    private readonly record struct NearCutoff(double First, double Second, double Growth, ushort A, ushort B, int Gap);
}
