using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Pairs;
using Hpi.Core.Smooth.Sums;
using Hpi.Core.Time;

namespace Hpi.Core.Smooth;

/// <summary>
/// Finds the most probable monthly log levels x, given the pairs, the <see cref="Mixture"/> and the <see cref="Prior"/>. With the weights
/// W fixed they solve <c>(Z'WZ + Q)(x − centre) = Z'W(y − Z centre)</c>, where y holds the pairs' log growth and Z is −1 in the month of
/// a pair's first sale and +1 in its second's. The weights depend on x, so the two are computed in turn, which is the EM algorithm.
/// </summary>
/// <param name="centre">The path that the index would take with no pairs, from the month <paramref name="first"/> on.</param>
internal sealed class SmoothEstimator(PairSet pairs, Month first, double[] centre, Prior prior, SmoothRules rules)
{
    private const int MaxRounds = 500;

    // The first round takes the scale as wide, so that a market far from its centre is not mistaken for renovated homes.
    private const double FirstScale = 0.15;

    // Until the levels have moved by this share of the scale, the weights change so little that the old factor serves.
    private const double FactorReach = 0.1;

    private readonly double[] precision = prior.Precision(centre.Length);

    /// <param name="given">The levels that are held, with NaN for the rest. The first month is always held, at the centre.</param>
    /// <param name="refit">Whether the mixture is fitted too.</param>
    public (double[] Levels, Mixture Mixture, bool IsSettled) Solve(
        Mixture mixture, bool refit, double[] given, CancellationToken cancellation)
    {
        int[] open = Arrays.Where(centre.Length, t => t > 0 && double.IsNaN(given[t]));
        var levels = Start(given);
        var (factor, moved) = ((Cholesky?)null, 0.0);
        for (int round = 0; round < MaxRounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            bool refactor = round < 2 || moved > FactorReach * mixture.Scale;
            var terms = round == 0 ? FirstTerms(mixture) : mixture.Terms(centre.Length, rules);
            var sums = MixtureSums.Of(pairs, first, levels, terms, withCells: refactor);
            if (refactor || factor is null)
            {
                (factor, moved) = (Factor(sums, open, 1), 0);
            }

            // The step closes the gap between what the pairs say and what the prior says: (Z'WZ + Q) step = Z'We − Q(x − centre).
            var deviations = Arrays.Of(centre.Length - 1, t => levels[t + 1] - centre[t + 1]);
            var step = Arrays.Of(open.Length, i => sums.Scores[open[i]] - Kernels.Dot(deviations, PrecisionRow(open[i])));
            factor.Solve(step);

            double largest = 0;
            for (int i = 0; i < open.Length; i++)
            {
                (levels[open[i]], largest) = (levels[open[i]] + step[i], Math.Max(largest, Math.Abs(step[i])));
            }

            var next = refit && round > 0 ? mixture.Refitted(sums, rules) : mixture;
            (moved, mixture) = (moved + largest + Math.Abs(next.Scale - mixture.Scale), next);
            if (round > 0 && largest < rules.Tolerance)
            {
                return (levels, mixture, true);
            }
        }

        return (levels, mixture, false);
    }

    /// <summary>
    /// Factors the inverse of the levels' covariance, <c>(ν + 1) / (ν + 3) Z'WZ + Q</c>. The weights alone would overstate what a
    /// heavy-tailed residual tells, by that fraction.
    /// </summary>
    public Cholesky Information(double[] levels, Mixture mixture) =>
        Factor(levels, mixture, Arrays.Where(centre.Length, t => t > 0), (rules.Freedom + 1.0) / (rules.Freedom + 3));

    /// <summary>Factors <c>multiple × Z'WZ + Q</c> over some months, with the weights that some levels give.</summary>
    public Cholesky Factor(double[] levels, Mixture mixture, int[] open, double multiple) =>
        Factor(MixtureSums.Of(pairs, first, levels, mixture.Terms(centre.Length, rules), withCells: true), open, multiple);

    /// <summary>A month's row of Q, over the months after the first.</summary>
    public ReadOnlySpan<double> PrecisionRow(int month) => precision.AsSpan((month - 1) * (centre.Length - 1), centre.Length - 1);

    /// <summary>Each open month starts as far from the centre as the last held one is.</summary>
    private double[] Start(double[] given)
    {
        var (levels, offset) = (new double[centre.Length], 0.0);
        for (int t = 0; t < levels.Length; t++)
        {
            offset = t > 0 && !double.IsNaN(given[t]) ? given[t] - centre[t] : offset;
            levels[t] = centre[t] + offset;
        }

        return levels;
    }

    /// <summary>Terms that weigh a pair by its gap alone: by the square of its class's kept share, over a wide variance.</summary>
    private MixtureTerms FirstTerms(Mixture mixture)
    {
        var wide = mixture with { Scale = FirstScale };
        return MixtureTerms.Fixed(
            Arrays.Of(centre.Length, gap => Math.Pow(1 - mixture.Renovated[rules.ClassOf(gap)], 2) / wide.SquaredScale(gap, rules)));
    }

    private Cholesky Factor(MixtureSums sums, int[] open, double multiple)
    {
        double[] diagonal = sums.WeightsByMonth();
        return new Cholesky(open.Length, (i, row) =>
        {
            Kernels.Pick(PrecisionRow(open[i]), open.AsSpan(i), offset: -1, row);
            row[0] += multiple * diagonal[open[i]];
            sums.AddWeights(open[i], open.AsSpan(i + 1), -multiple, row[1..]);
        });
    }
}
