using Hpi.Core.Machine;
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
    private readonly GthSolver zwx;

    // For each period: its β where that is given, 1 where it is given, and 1 where it is given or unknown. All else is 0.
    private readonly double[] givenBeta, isGiven, isIdentified;

    // These two are only room to work in.
    private readonly double[] copies, ofUnknowns;

    public Equations(Identification periods, Formula formula)
    {
        (this.periods, this.formula) = (periods, formula);
        unknownOf = new int[periods.Given.Length];
        Array.Fill(unknownOf, NotUnknown);
        for (int i = 0; i < periods.Unknowns.Length; i++)
        {
            unknownOf[periods.Unknowns[i]] = i;
        }

        givenBeta = Array.ConvertAll(periods.Given, level => double.IsNaN(level) ? 0 : formula.Beta(level));
        isGiven = Array.ConvertAll(periods.Given, level => double.IsNaN(level) ? 0.0 : 1);
        isIdentified = Arrays.Of(isGiven.Length, t => unknownOf[t] == NotUnknown ? isGiven[t] : 1);
        zwx = new GthSolver(periods.Unknowns.Length, Array.FindLastIndex(periods.Unknowns, t => t <= periods.ChainFrom) + 1);
        (copies, ofUnknowns) = (new double[4 * isGiven.Length], new double[zwx.Size]);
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
    /// Says how far each of some weighted sums of log levels would move if each period's equation were off by one. This is
    /// <c>(Z'WX)⁻ᵀ d</c>, where d is the sum's gradient in β. Call it after <see cref="Solve"/>.
    /// </summary>
    /// <param name="sums">For each sum, each period's weight in it.</param>
    public double[][] Sensitivities(double[] levels, params double[][] sums)
    {
        int[] unknowns = periods.Unknowns;
        var gradients = Array.ConvertAll(sums, terms =>
        {
            var gradient = new double[unknowns.Length];
            for (int i = 0; i < gradient.Length; i++)
            {
                gradient[i] = terms[unknowns[i]] == 0 ? 0 : terms[unknowns[i]] * formula.Slope(levels[unknowns[i]]);
            }

            return gradient;
        });
        zwx.SolveTransposed(gradients);
        return Array.ConvertAll(gradients, solved =>
        {
            var byPeriod = new double[levels.Length];
            for (int i = 0; i < solved.Length; i++)
            {
                byPeriod[unknowns[i]] = solved[i];
            }

            return byPeriod;
        });
    }

    /// <summary>Fills Z'WX, and returns Z'WY. The copies from period a to period b share their row of Z, so they enter as one.</summary>
    private double[] Assemble(PeriodSums sums)
    {
        zwx.Clear();
        var zwy = new double[zwx.Size];
        for (int b = periods.Unknowns is [var firstUnknown, ..] ? firstUnknown : unknownOf.Length, earlier = 0; b < unknownOf.Length; b++)
        {
            bool isChained = b > periods.ChainFrom;
            if (unknownOf[b] == NotUnknown && (isChained || isGiven[b] == 0))
            {
                continue;
            }

            var rows = formula.Rows(sums.CopiesEndingIn(b, copies));
            var starts = periods.Unknowns.AsSpan(0, earlier);
            if (unknownOf[b] != NotUnknown)
            {
                zwy[earlier++] = FillEnd(unknownOf[b], starts, rows, isChained);
            }

            if (!isChained)
            {
                AddToStarts(b, starts, rows, zwy);
            }
        }

        return zwy;
    }

    /// <summary>
    /// Z is +1 in the period b that copies end in, so its equation gains <c>End β_b − Start β_a = Y</c> from each period a that they
    /// start in. This returns the right-hand side.
    /// </summary>
    /// <param name="starts">The unknown periods before b.</param>
    private double FillEnd(int end, ReadOnlySpan<int> starts, DesignRows rows, bool isChained)
    {
        // Between two unknowns that are solved together, the own term is also in the other's equation, with the opposite sign.
        // The solver sums each column to find that part of the diagonal, so only the rest is passed to it.
        Kernels.Pick(rows.Start.Span, starts, 0, zwx.Row(end));
        (isChained ? ref zwx.Diagonal(end) : ref zwx.Leak[end]) = Kernels.Dot(rows.End.Span, isChained ? isIdentified : isGiven);
        return Kernels.Dot(rows.Start.Span, givenBeta) + Kernels.Dot(rows.Y.Span, isIdentified);
    }

    /// <summary>Z is −1 in each period a that they start in, so its equation gains <c>Start β_a − End β_b = −Y</c>.</summary>
    private void AddToStarts(int b, ReadOnlySpan<int> starts, DesignRows rows, double[] zwy)
    {
        Kernels.AddScaled(zwy, -1, At(starts, rows.Y));
        if (unknownOf[b] != NotUnknown)
        {
            zwx.SetColumn(unknownOf[b], At(starts, rows.End));
        }
        else
        {
            Kernels.AddScaled(zwx.Leak, 1, At(starts, rows.Start));
            Kernels.AddScaled(zwy, givenBeta[b], At(starts, rows.End));
        }
    }

    /// <summary>A column's entries for some periods. They last until the next call.</summary>
    private Span<double> At(ReadOnlySpan<int> starts, ReadOnlyMemory<double> column)
    {
        starts = column.IsEmpty ? [] : starts;
        Kernels.Pick(column.Span, starts, 0, ofUnknowns);
        return ofUnknowns.AsSpan(0, starts.Length);
    }
}
