using System.Runtime.CompilerServices;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>
/// The meat of the sandwich: the covariance of the errors in the periods' equations. A pair's residual enters the equations of the run
/// of periods where its copies end and, with the opposite sign, those of the run where they start.
/// </summary>
internal sealed class ErrorCovariance(Grid grid, int chainFrom)
{
    private readonly int window = grid.Window;
    private readonly double[] byPeriod = new double[grid.CellCount];

    // Nearly every run is one window long. Those are summed by where they start, and spread over the window once at the end.
    private readonly double[] byWindow = new double[grid.CellCount];

    /// <summary>Adds the covariance of a pair that ends in <c>b</c> with the same property's next, from <c>b</c> to <c>c</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCovarianceOfEnds(int b, int c, double covariance) => byWindow[Grid.Cell(b, c)] += 2 * covariance;

    /// <summary>Asks for the cell that <see cref="AddCovarianceOfEnds"/> will add to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Fetch(int b, int c) => Prefetch.Item(byWindow, Grid.Cell(b, c));

    /// <summary>The rest of that covariance, where <c>b</c> is not chained and so the first pair's start, <c>a</c>, counts too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddCovarianceOfStarts(int a, int b, int c, double covariance)
    {
        int first = StartsOf(b);
        AddRuns(a, first, c, window, -2 * covariance);
        if (c <= chainFrom)
        {
            int second = StartsOf(c);
            AddRuns(b, window, b, second, -2 * covariance);
            AddRuns(a, first, b, second, 2 * covariance);
        }
    }

    public void Add(ErrorCovariance other)
    {
        Kernels.AddScaled(byPeriod, 1, other.byPeriod);
        Kernels.AddScaled(byWindow, 1, other.byWindow);
    }

    /// <summary>Adds the variances of each cell's pairs, and readies the form for <see cref="VarianceOf"/>.</summary>
    /// <param name="variances">
    /// For each cell, its pairs' squared residuals, and the multiple of the mean square that their leverage adds.
    /// </param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Complete(PeriodSums variances, double meanSquare)
    {
        for (int b = 0; b < grid.Count; b++)
        {
            var cells = variances.Sums.AsSpan(2 * Grid.Cell(0, b), 2 * b);
            AddVariances(b, cells, meanSquare);
            for (int a = 0, starts = StartsOf(b); starts > 0 && starts < window && a < b; a++)
            {
                double variance = cells[2 * a] + meanSquare * cells[2 * a + 1];
                Spread(a, starts, a, starts, variance);
                Spread(a, starts, b, window, -2 * variance);
            }
        }

        for (int later = 0; later < grid.Count; later++)
        {
            // Runs that end before the later one starts are spread a whole row at a time.
            var row = byWindow.AsSpan(Grid.Cell(0, later), later + 1);
            int apart = Math.Max(later - window + 1, 0);
            for (int j = later; j < Math.Min(later + window, grid.Count); j++)
            {
                for (int shift = 0; shift < window && apart > 0; shift++)
                {
                    Kernels.AddScaled(byPeriod.AsSpan(Grid.Cell(shift, j)), 1, row[..apart]);
                }
            }

            for (int earlier = apart; earlier <= later; earlier++)
            {
                Spread(earlier, window, later, window, row[earlier]);
            }
        }
    }

    /// <summary>The variance of a weighted sum of the equations' errors.</summary>
    public double VarianceOf(double[] weights)
    {
        double variance = 0;
        for (int t = 0; t < weights.Length; t++)
        {
            variance += weights[t] == 0 ? 0 : weights[t] * Kernels.Dot(byPeriod.AsSpan(Grid.Cell(0, t), t + 1), weights);
        }

        return Math.Max(variance, 0);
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
        for (int a = 0; a < b; a++)
        {
            double variance = cells[2 * a] + meanSquare * cells[2 * a + 1];
            ofEnds += variance;
            if (starts == window)
            {
                sums[Grid.Cell(a, a)] += variance;
                sums[row + a] += -2 * variance;
            }
        }

        sums[row + b] = ofEnds;
    }

    /// <summary>How many of a pair's copies end by the start of chaining. Only those enter the equation of their first period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int StartsOf(int b) => b <= chainFrom - window ? window : Math.Max(chainFrom - b + 1, 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddRuns(int earlier, int earlierLength, int later, int laterLength, double product)
    {
        if (earlierLength == window && laterLength == window)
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
        for (int i = earlier; i < Math.Min(earlier + earlierLength, grid.Count); i++)
        {
            for (int j = later; j < Math.Min(later + laterLength, grid.Count); j++)
            {
                byPeriod[Grid.Cell(Math.Min(i, j), Math.Max(i, j))] += product;
            }
        }
    }
}
