using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>The meat as a matrix over the periods. Its size does not grow with the pairs.</summary>
internal sealed class MeatByCell(Grid grid, int chainFrom) : Meat(grid, chainFrom)
{
    private readonly double[] byPeriod = new double[grid.CellCount];

    // Nearly every run is one window long. Those are summed by where they start, and spread over the window once at the end.
    private readonly double[] byWindow = new double[grid.CellCount];

    // For each cell, its pairs' squared residuals, and the multiple of the mean square that their leverage adds. A chained pair enters
    // no equation by its first period, so after the cells up to the start of chaining, there is only one for each period of ending.
    private readonly Vector128<double>[] variances = new Vector128<double>[Grid.Cell(0, Math.Min(chainFrom + 1, grid.Count)) + grid.Count];

    private readonly PairError[] batch = new PairError[PairSet.Batch];
    private readonly int[] followers = new int[PairSet.Batch + 1];

    public override Span<PairError> Room(int pairs) => batch.AsSpan(0, pairs);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Add(ReadOnlySpan<PairError> errors)
    {
        // About half of the pairs follow another, so they are listed without a branch.
        var (list, count, lastTogether, cells, ofEnds) = (followers, 0, ChainFrom, variances, byWindow);
        int chained = cells.Length - Grid.Count;
        for (int i = 0; i < errors.Length; i++)
        {
            ref readonly var error = ref errors[i];
            int cell = Grid.Cell(error.Start, error.End), isTogether = (error.End - lastTogether - 1) >> 31;
            cells[(cell & isTogether) | ((chained + error.End) & ~isTogether)] += Vector128.Create(error.Square, error.Leverage);
            Prefetch.Item(ofEnds, cell);
            list[count] = i;
            count += BitConverter.DoubleToInt64Bits(error.Covariance) << 1 != 0 ? 1 : 0;
        }

        int early = 0;
        foreach (int i in list.AsSpan(0, count))
        {
            ref readonly var error = ref errors[i];
            ofEnds[Grid.Cell(error.Start, error.End)] += 2 * error.Covariance;
            list[early] = i;
            early += error.Start <= lastTogether ? 1 : 0;
        }

        foreach (int i in list.AsSpan(0, early))
        {
            AddCovarianceOfStarts(errors[i].EarlierStart, errors[i].Start, errors[i].End, errors[i].Covariance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Complete(IEnumerable<Meat> others, double meanSquare)
    {
        foreach (var other in others.Cast<MeatByCell>())
        {
            Kernels.AddScaled(byPeriod, 1, other.byPeriod);
            Kernels.AddScaled(byWindow, 1, other.byWindow);
            Kernels.AddScaled(Variances(0, variances.Length), 1, other.Variances(0, variances.Length));
        }

        for (int b = 0; b < Grid.Count; b++)
        {
            var cells = b <= ChainFrom ? Variances(Grid.Cell(0, b), b) : Variances(variances.Length - Grid.Count + b, 1);
            AddVariances(b, cells, meanSquare);
            for (int a = 0, starts = StartsOf(b); starts > 0 && starts < Window && a < b; a++)
            {
                double variance = cells[2 * a] + meanSquare * cells[2 * a + 1];
                Spread(a, starts, a, starts, variance);
                Spread(a, starts, b, Window, -2 * variance);
            }
        }

        for (int later = 0; later < Grid.Count; later++)
        {
            // Runs that end before the later one starts are spread a whole row at a time.
            var row = byWindow.AsSpan(Grid.Cell(0, later), later + 1);
            int apart = Math.Max(later - Window + 1, 0);
            for (int j = later; j < Math.Min(later + Window, Grid.Count); j++)
            {
                for (int shift = 0; shift < Window && apart > 0; shift++)
                {
                    Kernels.AddScaled(byPeriod.AsSpan(Grid.Cell(shift, j)), 1, row[..apart]);
                }
            }

            for (int earlier = apart; earlier <= later; earlier++)
            {
                Spread(earlier, Window, later, Window, row[earlier]);
            }
        }
    }

    public override double[] VariancesOf(double[][] sums) => Array.ConvertAll(sums, VarianceOf);

    private Span<double> Variances(int first, int count) => MemoryMarshal.Cast<Vector128<double>, double>(variances.AsSpan(first, count));

    private double VarianceOf(double[] weights)
    {
        double variance = 0;
        for (int t = 0; t < weights.Length; t++)
        {
            variance += weights[t] == 0 ? 0 : weights[t] * Kernels.Dot(byPeriod.AsSpan(Grid.Cell(0, t), t + 1), weights);
        }

        return variance;
    }

    /// <summary>
    /// Adds the variances of the cells that end in one period, as far as they run over whole windows. An empty cell adds zeros, since
    /// a test for it would be mispredicted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddVariances(int b, ReadOnlySpan<double> cells, double meanSquare)
    {
        var (sums, starts, row) = (byWindow, StartsOf(b), Grid.Cell(0, b));
        double ofEnds = sums[row + b];
        for (int a = 0; a < cells.Length / 2; a++)
        {
            double variance = cells[2 * a] + meanSquare * cells[2 * a + 1];
            ofEnds += variance;
            if (starts == Window)
            {
                sums[Grid.Cell(a, a)] += variance;
                sums[row + a] += -2 * variance;
            }
        }

        sums[row + b] = ofEnds;
    }

    /// <summary>
    /// A pair from <c>a</c> to <c>b</c> covaries with the same property's next, from <c>b</c> to <c>c</c>. This adds all of that but the
    /// part between their ends, for a <c>b</c> that is not chained.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddCovarianceOfStarts(int a, int b, int c, double covariance)
    {
        int first = StartsOf(b);
        AddRuns(a, first, c, Window, -2 * covariance);
        if (c <= ChainFrom)
        {
            int second = StartsOf(c);
            AddRuns(b, Window, b, second, -2 * covariance);
            AddRuns(a, first, b, second, 2 * covariance);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRuns(int earlier, int earlierLength, int later, int laterLength, double product)
    {
        if (earlierLength == Window && laterLength == Window)
        {
            byWindow[Grid.Cell(earlier, later)] += product;
        }
        else
        {
            Spread(earlier, earlierLength, later, laterLength, product);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(int earlier, int earlierLength, int later, int laterLength, double product)
    {
        for (int i = earlier; i < Math.Min(earlier + earlierLength, Grid.Count); i++)
        {
            for (int j = later; j < Math.Min(later + laterLength, Grid.Count); j++)
            {
                byPeriod[Grid.Cell(Math.Min(i, j), Math.Max(i, j))] += product;
            }
        }
    }
}
