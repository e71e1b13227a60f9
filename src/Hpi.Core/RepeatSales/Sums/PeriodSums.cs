using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>
/// All that the equations need of the pairs that run between two periods. The arithmetic index needs <c>Σ w P1</c> and <c>Σ w P2</c>,
/// and the geometric index needs <c>Σ w</c> and <c>Σ w ln(P2/P1)</c>.
/// </summary>
internal readonly record struct CellSums(double First, double Second);

/// <summary>By the months between a pair's sales, its interval weight and the largest residual that keeps its full robust weight.</summary>
internal sealed record GapWeights(double[] Weights, double[] Limits);

/// <summary>
/// How much the pairs tell of the levels. A pair's information is its weight times its scale, which is how far its residual moves with
/// a log level: its mean price in the money of the base period for the arithmetic index, and 1 for the geometric.
/// </summary>
/// <param name="Inverses">For each period, the inverse of the information of the copies in its equation.</param>
internal sealed record Information(double Total, double[] Inverses);

/// <summary>The <see cref="CellSums"/> of every cell of a <see cref="Grid"/>.</summary>
internal readonly struct PeriodSums(Grid grid)
{
    /// <summary>Each cell's two sums, side by side.</summary>
    public double[] Sums { get; } = new double[2 * grid.CellCount];

    /// <summary>What a pair of weight 1 adds to its cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static (double First, double Second) Terms(in Pair pair, bool isGeometric) =>
        isGeometric ? (1, pair.Growth) : (pair.FirstPrice, pair.SecondPrice);

    public static PeriodSums Of(PairSet pairs, Grid grid, bool isGeometric, GapWeights weights) =>
        Total(pairs.MapPartitions(chunks => Sum(chunks, grid, isGeometric, weights.Weights)));

    /// <summary>Sums a few pairs that each have a weight of their own.</summary>
    public static PeriodSums Of(IEnumerable<Pair> pairs, Grid grid, bool isGeometric, Func<Pair, double> weightOf)
    {
        var cells = new PeriodSums(grid);
        foreach (var pair in pairs)
        {
            var ((first, second), weight) = (Terms(pair, isGeometric), weightOf(pair));
            cells.Add(Grid.Cell(grid.Periods.Of(pair.First), grid.Periods.Of(pair.Second)), weight * first, weight * second);
        }

        return cells;
    }

    /// <summary>Adds the others to the first, and returns it.</summary>
    public static PeriodSums Total(PeriodSums[] partitions)
    {
        foreach (var partition in partitions.AsSpan(1))
        {
            Kernels.AddScaled(partitions[0].Sums, 1, partition.Sums);
        }

        return partitions[0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell, double first, double second) => Add(cell, Vector128.Create(first, second));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int cell, Vector128<double> both) => Unsafe.As<double, Vector128<double>>(ref Sums[2 * cell]) += both;

    /// <summary>
    /// Turns these unweighted sums into weighted ones. On a monthly grid the pairs of a cell have one gap, and so are not read again.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PeriodSums Reweighted(PairSet pairs, bool isGeometric, GapWeights weights)
    {
        if (grid.Months != grid.Count)
        {
            return Of(pairs, grid, isGeometric, weights);
        }

        var (cells, weightOfGap) = (new PeriodSums(grid), weights.Weights);
        for (int b = 0, cell = 0; b < grid.Count; b++)
        {
            for (int a = 0; a <= b; a++, cell++)
            {
                cells.Add(cell, weightOfGap[b - a] * Sums[2 * cell], weightOfGap[b - a] * Sums[2 * cell + 1]);
            }
        }

        return cells;
    }

    /// <summary>Fills in the sums over the copies that end in a period, for each period that they may start in.</summary>
    public void CopiesEndingIn(int b, Span<CellSums> byStart)
    {
        var sums = MemoryMarshal.Cast<CellSums, double>(byStart);
        Sums.AsSpan(2 * Grid.Cell(0, b), 2 * b).CopyTo(sums);
        for (int shift = 1; shift < grid.Window && shift < b; shift++)
        {
            Kernels.AddScaled(sums[(2 * shift)..], 1, Sums.AsSpan(2 * Grid.Cell(0, b - shift), 2 * (b - shift)));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Information InformationAt(double[] levels, int chainFrom, bool isGeometric)
    {
        var deflators = Array.ConvertAll(levels, level => Math.Exp(-level));
        var (byPeriod, inverses) = (new double[grid.Count], new double[grid.Count]);
        double total = 0;
        for (int b = 0; b < byPeriod.Length; b++)
        {
            total = double.IsNaN(levels[b]) ? total : AddInformation(b, deflators, b <= chainFrom, isGeometric, byPeriod, total);
        }

        for (int t = 0; t < byPeriod.Length; t++)
        {
            double inWindow = 0;
            for (int shift = 0; shift < grid.Window && shift <= t; shift++)
            {
                inWindow += byPeriod[t - shift];
            }

            inverses[t] = inWindow > 0 ? 1 / inWindow : 0;
        }

        return new Information(total, inverses);
    }

    /// <summary>Adds the information of the cells that end in one period to their periods, and to a total that it returns.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private double AddInformation(int b, double[] deflators, bool countsAtStart, bool isGeometric, double[] byPeriod, double total)
    {
        var sums = Sums.AsSpan(2 * Grid.Cell(0, b), 2 * b);
        double ending = 0, deflator = deflators[b];
        for (int a = 0; a < b; a++)
        {
            double own = isGeometric ? sums[2 * a] : (sums[2 * a] * deflators[a] + sums[2 * a + 1] * deflator) / 2;
            if (!double.IsNaN(deflators[a]))
            {
                (total, ending, byPeriod[a]) = (total + own, ending + own, byPeriod[a] + (countsAtStart ? own : 0));
            }
        }

        byPeriod[b] = ending;
        return total;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static PeriodSums Sum(ReadOnlyMemory<Pair>[] chunks, Grid grid, bool isGeometric, double[] weightOfGap)
    {
        var (cells, periods, ahead) = (new PeriodSums(grid), grid.Periods, new CellsAhead(grid));
        foreach (var chunk in chunks)
        {
            var pairs = chunk.Span;
            for (int i = 0; i < pairs.Length; i++)
            {
                ref readonly var pair = ref pairs[i];
                Prefetch.Beyond(pair);
                ahead.Fetch(cells.Sums, 2, pairs, i);
                var (first, second) = Terms(pair, isGeometric);
                int cell = Grid.Cell(periods.Of(pair.First), periods.Of(pair.Second));
                cells.Add(cell, Vector128.Create(first, second) * weightOfGap[pair.Gap]);
            }
        }

        return cells;
    }
}
