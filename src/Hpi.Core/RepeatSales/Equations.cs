using System.Runtime.CompilerServices;
using Hpi.Core.Numerics;
using Hpi.Core.RepeatSales.Sums;

namespace Hpi.Core.RepeatSales;

/// <summary>
/// The repeat-sales equations, <c>Z'WXβ = Z'WY</c> (Shiller 1991). X and Y have a row for each pair, as the <see cref="Formula"/>
/// gives it, and W holds the weights. The instruments Z are the signs of X: −1 in the first sale's period, and +1 in the second's.
/// So each period has one equation, which says that the weighted residuals of the pairs that end in it, less those of the pairs
/// that start in it, sum to zero.
/// </summary>
/// <remarks>
/// S&amp;P's methodology adds two things. With a window of several months, a pair has a row for each month of the window, shifted
/// by that month; these rows are its copies. And a period after the start of chaining is solved from the earlier ones alone, so Z has
/// no −1 for a copy that ends in it. The columns of X for periods whose level is given move to the right-hand side.
/// </remarks>
internal sealed class Equations
{
    private const int NotUnknown = -1;

    private readonly Identification periods;
    private readonly Formula formula;
    private readonly int[] unknownOf;
    private readonly double[] givenBeta;
    private readonly GthSolver zwx;

    public Equations(Identification periods, Formula formula)
    {
        (this.periods, this.formula) = (periods, formula);
        unknownOf = new int[periods.Given.Length];
        Array.Fill(unknownOf, NotUnknown);
        for (int i = 0; i < periods.Unknowns.Length; i++)
        {
            unknownOf[periods.Unknowns[i]] = i;
        }

        givenBeta = Array.ConvertAll(periods.Given, formula.Beta);
        zwx = new GthSolver(periods.Unknowns.Length, Array.FindLastIndex(periods.Unknowns, t => t <= periods.ChainFrom) + 1);
    }

    /// <summary>Gives the log level of every period, and NaN for a blank.</summary>
    public double[] Solve(PeriodSums sums)
    {
        var beta = Assemble(sums);
        zwx.Factor();
        zwx.Solve(beta);

        double[] levels = [.. periods.Given];
        for (int i = 0; i < beta.Length; i++)
        {
            levels[periods.Unknowns[i]] = formula.LogLevel(beta[i]);
        }

        return levels;
    }

    /// <summary>
    /// Says how far a weighted sum of log levels would move if each period's equation were off by one. This is <c>(Z'WX)⁻ᵀ d</c>,
    /// where d is the sum's gradient in β. Call it after <see cref="Solve"/>.
    /// </summary>
    /// <param name="terms">Each period's weight in the sum.</param>
    public double[] Sensitivity(double[] levels, double[] terms)
    {
        var gradient = new double[zwx.Size];
        for (int i = 0; i < gradient.Length; i++)
        {
            int t = periods.Unknowns[i];
            gradient[i] = terms[t] == 0 ? 0 : terms[t] * formula.Slope(levels[t]);
        }

        zwx.SolveTransposed(gradient);
        var byPeriod = new double[unknownOf.Length];
        for (int i = 0; i < gradient.Length; i++)
        {
            byPeriod[periods.Unknowns[i]] = gradient[i];
        }

        return byPeriod;
    }

    /// <summary>Fills Z'WX, and returns Z'WY. The copies from period a to period b share their row of Z, so they enter as one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double[] Assemble(PeriodSums sums)
    {
        zwx.Clear();
        var zwy = new double[zwx.Size];
        var (copiesFrom, rows) = (new CellSums[unknownOf.Length], new DesignRow[unknownOf.Length]);
        for (int b = periods.Unknowns is [var firstUnknown, ..] ? firstUnknown : unknownOf.Length; b < unknownOf.Length; b++)
        {
            bool isChained = b > periods.ChainFrom;
            if (unknownOf[b] == NotUnknown && (isChained || IsBlank(b)))
            {
                continue;
            }

            sums.CopiesEndingIn(b, copiesFrom);
            formula.Rows(copiesFrom.AsSpan(0, b), rows);
            if (unknownOf[b] is not NotUnknown and int end)
            {
                zwy[end] = FillEnd(end, rows.AsSpan(0, b), isChained);
            }

            if (!isChained)
            {
                AddToStarts(b, rows.AsSpan(0, b), zwy);
            }
        }

        return zwy;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsBlank(int period) => unknownOf[period] == NotUnknown && double.IsNaN(givenBeta[period]);

    /// <summary>
    /// Z is +1 in the period b that copies end in, so its equation gains <c>End β_b − Start β_a = Y</c> from each period a that they
    /// start in. This returns the right-hand side.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double FillEnd(int end, ReadOnlySpan<DesignRow> rows, bool isChained)
    {
        // Between two unknowns that are solved together, the own term is also in the other's equation, with the opposite sign.
        // The solver sums each column to find that part of the diagonal, so only the rest is passed to it.
        var flows = zwx.Row(end);
        double own = 0, right = 0;
        for (int a = 0; a < rows.Length; a++)
        {
            if (unknownOf[a] is not NotUnknown and int start)
            {
                (flows[start], own, right) = (rows[a].Start, isChained ? own + rows[a].End : own, right + rows[a].Y);
            }
            else if (!IsBlank(a))
            {
                (own, right) = (own + rows[a].End, right + (rows[a].Start * givenBeta[a] + rows[a].Y));
            }
        }

        (isChained ? ref zwx.Diagonal(end) : ref zwx.Leak[end]) = own;
        return right;
    }

    /// <summary>Z is −1 in each period a that they start in, so its equation gains <c>Start β_a − End β_b = −Y</c>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToStarts(int b, ReadOnlySpan<DesignRow> rows, double[] zwy)
    {
        var (unknowns, end) = (periods.Unknowns, unknownOf[b]);
        for (int start = 0; start < unknowns.Length && unknowns[start] < b; start++)
        {
            ref readonly var row = ref rows[unknowns[start]];
            if (end != NotUnknown)
            {
                (zwx.Flow(start, end), zwy[start]) = (row.End, zwy[start] - row.Y);
            }
            else
            {
                zwx.Leak[start] += row.Start;
                zwy[start] += row.End * givenBeta[b] - row.Y;
            }
        }
    }
}
