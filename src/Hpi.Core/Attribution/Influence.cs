using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.RepeatSales.Sums;
using Hpi.Core.Time;

namespace Hpi.Core.Attribution;

/// <summary>
/// What each pair did to one level between two releases. At the new weights the equations are linear, so the revision is
/// exactly the sum of the pairs' residuals at the old levels, each carried to that level through the inverse of the new equations.
/// A late deed therefore gets its due even where it reached the level by way of other months.
/// </summary>
internal sealed class Influence
{
    private readonly IndexModel before;
    private readonly IndexModel now;
    private readonly double scale;
    private readonly double[] sensitivity;

    private Influence(IndexModel before, IndexModel now, double scale, double[] sensitivity) =>
        (this.before, this.now, this.scale, this.sensitivity) = (before, now, scale, sensitivity);

    /// <summary>Null where the two models differ in method, frequency or base, so that their levels are not comparable.</summary>
    public static Influence? On(Period period, IndexModel before, IndexModel now, IReadOnlyList<Pair> pairs)
    {
        if (before.First.Frequency != now.First.Frequency || before.Fit.Method != now.Fit.Method)
        {
            return null;
        }

        double[] levels = [.. now.Levels.Select(level => level ?? double.NaN)];
        double[] old = [.. levels.Select((_, t) => before.LevelAt(now.First + t) ?? double.NaN)];
        var shared = Enumerable.Range(0, levels.Length).Where(t => !double.IsNaN(levels[t] + old[t])).ToList();
        var unmoved = shared.Where(t => Math.Abs(levels[t] / old[t] - 1) < 1e-12).ToList();
        int chainFrom = now.Fit.ChainFrom - now.First, target = period - now.First;

        // The equations fix ratios only. Where no level of the joint block stood still, the old ones are rescaled so that one
        // does, and the pivot, which both releases have at the same level, takes that scale out again.
        List<int> held = unmoved.Exists(t => t <= chainFrom) ? unmoved : [.. shared.Where(t => t <= chainFrom).Take(1)];
        List<int> pivot = unmoved.Count > 0 ? unmoved[..1] : [.. now.Fit.Base.As(now.First.Frequency).Select(part => part - now.First)];
        if (held.Count == 0 || !pivot.Append(target).All(shared.Contains) || Math.Abs(pivot.Sum(t => levels[t] - old[t])) > 1e-8)
        {
            return null;
        }

        double scale = levels[held[0]] / old[held[0]];
        double[] start = [.. old.Select((level, t) => double.IsNaN(level) ? levels[t] : level * scale)];
        double Slope(int t) => 100 / old[target] * now.Fit.Method.Formula.Secant(levels[t], start[t]);
        var terms = new double[levels.Length];
        pivot.ForEach(t => terms[t] = -Slope(t) * start[target] / pivot.Sum(p => start[p]));
        terms[target] += Slope(target);
        double[] given = [.. levels.Select((level, t) => held.Contains(t) ? Math.Log(level) : double.NaN)];
        return new Influence(before, now, scale, Factored(now, pairs, given).Sensitivity(new double[levels.Length], terms));
    }

    /// <summary>A pair's part in the revision, in percentage points, under the weight that one of the two models gives it.</summary>
    public double Of(Pair pair, IndexModel model) => model.WeightOf(pair) * model.CopiesOf(pair).Sum(copy =>
    {
        double residual = now.Fit.Method.Formula.Residual(pair, OldLevel(copy.Start), OldLevel(copy.End));
        return residual * (SensitivityTo(copy.End) - (copy.CountsAtStart ? SensitivityTo(copy.Start) : 0));
    });

    // A period that is new has no old level to move from. Any would do, and its own leaves its residuals smallest.
    private double OldLevel(Period period) => before.LevelAt(period) * scale ?? now.LevelAt(period) ?? double.NaN;

    private double SensitivityTo(Period period) => sensitivity.ElementAtOrDefault(period - now.First);

    private static Equations Factored(IndexModel model, IReadOnlyList<Pair> all, double[] given)
    {
        var pairs = all.Where(pair => model.CopiesOf(pair).Any()).ToList();
        var grid = new Grid(PairSet.Of(pairs), model.First, model.First + (given.Length - 1), model.Fit.Window);
        var formula = model.Fit.Method.Formula;
        bool[] blank = [.. model.Levels.Select(level => level is null)];
        var equations = new Equations(Identification.From(grid, model.Fit.ChainFrom - model.First, given, blank), formula);
        equations.Solve(PeriodSums.Of(pairs, grid, formula.IsGeometric, pair => model.WeightOf(pair)));
        return equations;
    }
}
