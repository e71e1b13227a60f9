using System.Runtime.CompilerServices;

namespace Hpi.Core.RepeatSales.Sums;

/// <summary>What one pair adds to the meat of the sandwich.</summary>
/// <param name="Square">Of its weighted residual.</param>
/// <param name="Leverage">The multiple of the mean square that its leverage adds to that.</param>
/// <param name="Covariance">Its weighted residual times that of the pair before, if the two share a sale, and otherwise zero.</param>
/// <param name="EarlierStart">The first period of the pair before.</param>
internal readonly record struct PairError(double Square, double Leverage, double Covariance, ushort Start, ushort End, ushort EarlierStart);

/// <summary>
/// The meat of the sandwich: the covariance of the errors in the periods' equations. A pair's residual enters the equations of the run
/// of periods where its copies end and, with the opposite sign, those of the run where they start. Its two forms give the same variances.
/// </summary>
internal abstract class Meat(Grid grid, int chainFrom)
{
    protected Grid Grid { get; } = grid;

    protected int Window { get; } = grid.Window;

    protected int ChainFrom { get; } = chainFrom;

    /// <summary>Room for the errors of the next pairs.</summary>
    public abstract Span<PairError> Room(int pairs);

    /// <summary>Takes in the errors that were written to the <see cref="Room"/>.</summary>
    public abstract void Add(ReadOnlySpan<PairError> errors);

    /// <summary>
    /// Readies it for <see cref="VariancesOf"/>. A pair with much leverage draws the index towards itself, so that its residual understates
    /// its error. That share of its variance is taken from the mean square of all pairs.
    /// </summary>
    /// <param name="others">Those of the other partitions of the pairs.</param>
    public abstract void Complete(IEnumerable<Meat> others, double meanSquare);

    /// <summary>The variance of each of some weighted sums of the equations' errors.</summary>
    public abstract double[] VariancesOf(double[][] sums);

    /// <summary>How many of a pair's copies end by the start of chaining. Only those enter the equation of their first period.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    protected int StartsOf(int b) => b <= ChainFrom - Window ? Window : Math.Max(ChainFrom - b + 1, 0);
}
