using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales.Sums;

namespace Hpi.Core.RepeatSales;

/// <summary>The shares of pairs whose robust weight is one, a half or more, and less.</summary>
internal sealed record WeightShares(double Full, double HalfOrMore, double Less);

/// <summary>
/// The sampling error of the levels, by the sandwich estimator (White 1980). It takes the variance of the equations from the pairs' own
/// residuals, and so holds even where the fitted variance does not: <c>Var(β) = (Z'WX)⁻¹ M (Z'WX)⁻ᵀ</c>. The meat M is
/// <c>Σ (u² + h σ² ω m²) z z'</c> over the pairs, plus <c>u_i u_j (z_i z_j' + z_j z_i')</c> for each two that share a sale, whose
/// mispricing enters both. Here u is a pair's weighted residual and z the sum of its copies' rows of Z. The term in the leverage h
/// makes up for the residuals being fitted. docs/method.md defines the rest, and <see cref="SandwichSums"/> does the summing.
/// </summary>
internal sealed class StandardErrors
{
    private readonly double[] levels;
    private readonly Sandwich? sandwich;

    public StandardErrors(PairSet pairs, Grid grid, int chainFrom, Formula formula, Solution solution)
    {
        levels = solution.Levels;
        var information = solution.Sums.InformationAt(levels, chainFrom, formula.IsGeometric);
        var sums = SandwichSums.Of(pairs, grid, chainFrom, formula.IsGeometric, levels, solution.Weights.ByGap(grid), information);
        Shares = new WeightShares(
            1 - (double)sums.Reduced / pairs.Count, (double)(sums.Reduced - sums.Halved) / pairs.Count, (double)sums.Halved / pairs.Count);

        // Frozen levels were estimated too, so their errors count: every period but one is an unknown here.
        var periods = Identification.Fresh(grid, chainFrom, Array.ConvertAll(levels, double.IsNaN));
        int degreesOfFreedom = sums.Count - periods.Unknowns.Length;
        if (degreesOfFreedom > 0)
        {
            // Beyond the cutoff a pair pulls less as its residual grows, so its slope in β is the opposite of what Z'WX counts.
            double flattening = 1 - Math.Min(2 * sums.ReducedInformation / information.Total, 0.5);
            var bread = new Equations(periods, formula);
            sandwich = new Sandwich(bread, bread.Solve(solution.Sums), sums.Meat(sums.Squares / degreesOfFreedom), flattening);
        }
    }

    public WeightShares Shares { get; }

    /// <summary>The standard error of the mean log level of some periods, less that of others. Null where no pair ties them.</summary>
    public double? Relative(int[] periods, int[] basePeriods)
    {
        if (sandwich is not var (bread, identified, meat, flattening))
        {
            return null;
        }

        var terms = new double[levels.Length];
        bool isTied = true;
        foreach (int t in basePeriods)
        {
            (terms[t], isTied) = (-1.0 / basePeriods.Length, isTied && !double.IsNaN(identified[t]));
        }

        foreach (int t in periods)
        {
            (terms[t], isTied) = (terms[t] + 1.0 / periods.Length, isTied && !double.IsNaN(identified[t]));
        }

        return isTied ? Math.Sqrt(meat.VarianceOf(bread.Sensitivity(levels, terms))) / flattening : null;
    }

    /// <param name="Identified">NaN for each period that is outside the connected set.</param>
    private sealed record Sandwich(Equations Bread, double[] Identified, ErrorCovariance Meat, double Flattening);
}
