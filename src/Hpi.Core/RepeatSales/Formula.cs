using System.Runtime.CompilerServices;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales.Sums;

namespace Hpi.Core.RepeatSales;

/// <summary>
/// One row of the regression <c>Xβ = Y</c>: X has <c>−Start</c> in the column of the first sale's period, and <c>End</c> in the second's.
/// </summary>
internal readonly record struct DesignRow(double Start, double End, double Y);

/// <summary>
/// What a repeat-sales regression takes as its unknowns β, and the row that a pair adds to it. <see cref="Equations"/> does the rest.
/// </summary>
internal abstract class Formula
{
    /// <summary>
    /// The value-weighted arithmetic index follows the total value of the homes. With <c>β = 1 / index</c>, both of a home's prices
    /// should come to the same in the money of the base period: <c>P2 β_b − P1 β_a = 0</c> (Shiller 1991).
    /// </summary>
    public static Formula Arithmetic { get; } = new ArithmeticFormula();

    /// <summary>
    /// The geometric index follows the typical home's growth. With <c>β = −ln index</c>, a home's log growth should be the index's:
    /// <c>β_b − β_a = −ln(P2/P1)</c> (Bailey, Muth and Nourse 1963).
    /// </summary>
    public static Formula Geometric { get; } = new GeometricFormula();

    /// <summary>The loops over every pair read this once, and so make no virtual call.</summary>
    public abstract bool IsGeometric { get; }

    public abstract double Beta(double logLevel);

    public abstract double LogLevel(double beta);

    /// <summary>For each cell, the weighted sum of the rows of the pairs that run between its two periods.</summary>
    public abstract void Rows(ReadOnlySpan<CellSums> cells, Span<DesignRow> rows);

    /// <summary>A pair's residual <c>Xβ − Y</c>, given the index in its two periods.</summary>
    public abstract double Residual(in Pair pair, double start, double end);

    /// <summary>How far the log level falls as β rises by one: <c>−d ln index / dβ</c>.</summary>
    public abstract double Slope(double logLevel);

    /// <summary>How far the index falls as β rises by one, on average between two levels: <c>−Δindex / Δβ</c>.</summary>
    public abstract double Secant(double level, double otherLevel);

    private sealed class ArithmeticFormula : Formula
    {
        public override bool IsGeometric => false;

        public override double Beta(double logLevel) => Math.Exp(-logLevel);

        public override double LogLevel(double beta) => -Math.Log(beta);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Rows(ReadOnlySpan<CellSums> cells, Span<DesignRow> rows)
        {
            for (int i = 0; i < cells.Length; i++)
            {
                rows[i] = new DesignRow(Start: cells[i].First, End: cells[i].Second, Y: 0);
            }
        }

        public override double Residual(in Pair pair, double start, double end) => pair.SecondPrice / end - pair.FirstPrice / start;

        public override double Slope(double logLevel) => Math.Exp(logLevel);

        public override double Secant(double level, double otherLevel) => level * otherLevel;
    }

    private sealed class GeometricFormula : Formula
    {
        public override bool IsGeometric => true;

        public override double Beta(double logLevel) => -logLevel;

        public override double LogLevel(double beta) => -beta;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public override void Rows(ReadOnlySpan<CellSums> cells, Span<DesignRow> rows)
        {
            for (int i = 0; i < cells.Length; i++)
            {
                rows[i] = new DesignRow(Start: cells[i].First, End: cells[i].First, Y: -cells[i].Second);
            }
        }

        public override double Residual(in Pair pair, double start, double end) => pair.Growth - Math.Log(end / start);

        public override double Slope(double logLevel) => 1;

        // This is the logarithmic mean, which is the arithmetic one where the two levels are too close to divide by their difference.
        public override double Secant(double level, double otherLevel) =>
            Math.Abs(level / otherLevel - 1) < 1e-6 ? (level + otherLevel) / 2 : (level - otherLevel) / Math.Log(level / otherLevel);
    }
}
