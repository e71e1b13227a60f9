using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.Time;
using MathNet.Numerics.LinearAlgebra;

namespace Hpi.Core.Tests.RepeatSales;

/// <summary>The standard errors against the formula in docs/method.md, computed with dense matrices.</summary>
public class SandwichTests
{
    private const int Months = 20;
    private static readonly Month T0 = Month.Of(2010, 1);

    [Theory]
    [InlineData("fhfa", "none", 1, null, 2)]
    [InlineData("fhfa", "interval", 1, null, 3)]
    [InlineData("case-shiller", "none", 1, null, 2)]
    [InlineData("case-shiller", "none", 3, null, 3)]
    [InlineData("case-shiller", "robust", 3, null, 3)]
    [InlineData("case-shiller", "robust", 3, 12, 4)]
    [InlineData("case-shiller", "interval", 1, 12, 3)]
    public void Standard_errors_are_those_of_a_dense_sandwich(string method, string weights, int window, int? chainFrom, int salesPerHouse)
    {
        var market = new PairMarket(T0, Months, 500) { SalesPerHouse = salesPerHouse, Contaminated = 0.05, Drift = gap => 0.01 * gap };
        var pairs = market.Draw(seed: 7);
        var index = new IndexSettings
        {
            Method = IndexMethod.Find(method),
            Weights = Names.Parse<Weighting>(weights, "test"),
            Window = window,
            ChainFrom = T0 + chainFrom,
            MinPairs = 0,
        }.Estimate(new("all", pairs));

        double[] expected = DenseErrors([.. pairs.All()], index.Model, method == "fhfa");
        Assert.Equal(Months, index.Series.Points.Length);
        Assert.All(index.Series.Points.Index().Skip(1), point =>
            Assert.Equal(expected[point.Index - 1], point.Item.StandardError.Value / point.Item.Index.Value, 1e-9));
    }

    [Fact]
    public void With_many_separate_pairs_they_are_Whites_errors_for_instrumental_variables()
    {
        var pairs = new PairMarket(T0, Months, 20_000).Draw(seed: 8).ToArray();
        var index = new IndexSettings { Weights = Weighting.None, Window = 1 }.Estimate(new("all", PairSet.Of(pairs)));

        var x = Matrix<double>.Build.Dense(pairs.Length, Months - 1, (i, t) =>
            pairs[i].Second == T0 + t + 1 ? pairs[i].SecondPrice : pairs[i].First == T0 + t + 1 ? -pairs[i].FirstPrice : 0);
        var y = Vector<double>.Build.Dense(pairs.Length, i => pairs[i].First == T0 ? pairs[i].FirstPrice : 0);
        var z = x.PointwiseSign();
        var bread = z.TransposeThisAndMultiply(x).Inverse();
        var beta = bread * z.TransposeThisAndMultiply(y);
        var residuals = x * beta - y;
        var scores = z.MapIndexed((i, _, sign) => sign * residuals[i]);
        var variance = bread * scores.TransposeThisAndMultiply(scores) * bread.Transpose();

        // What remains is the term in the leverage, which is about the periods over the pairs.
        Assert.All(index.Series.Points.Index().Skip(1), point => Assert.Equal(1, (point.Item.StandardError / point.Item.Index).Value
            / (Math.Sqrt(variance[point.Index - 1, point.Index - 1]) / beta[point.Index - 1]), 0.002));
    }

    /// <summary>The standard error of each log level after the first, which is the base.</summary>
    private static double[] DenseErrors(Pair[] pairs, IndexModel model, bool isGeometric)
    {
        double[] level = [.. model.Levels.Select(one => one.Value / 100)];
        var (zwx, meat) = (Matrix<double>.Build.Dense(Months, Months), Matrix<double>.Build.Dense(Months, Months));
        var (information, z) = (new double[Months], Matrix<double>.Build.Dense(pairs.Length, Months));
        int chainFrom = model.Fit.ChainFrom - T0;

        var terms = pairs.Select(pair =>
        {
            var (a, b, variance) = (pair.First - T0, pair.Second - T0, model.Fit.Weights.Variance.At(pair.Gap));
            double error = pair.Growth - Math.Log(level[b] / level[a]);
            double robust = model.Fit.Weights.Cutoff is { } k ? Math.Min(1, k * k * variance / (error * error)) : 1;
            var (before, after) = (pair.FirstPrice / level[a], pair.SecondPrice / level[b]);
            return (A: a, B: b, Omega: 1 / variance, Robust: robust, W: robust / variance,
                Residual: isGeometric ? error : after - before, Scale: isGeometric ? 1 : (after + before) / 2);
        }).ToArray();

        foreach (var (i, term) in terms.Index())
        {
            for (int shift = 0; shift < model.Fit.Window; shift++)
            {
                var (a, b) = (term.A + shift, term.B + shift);
                var (rowOfZ, rowOfX) = (Vector<double>.Build.Dense(Months), Vector<double>.Build.Dense(Months));
                if (b < Months)
                {
                    (rowOfZ[a], rowOfZ[b]) = (b <= chainFrom ? -1 : 0, 1);
                    (rowOfX[a], rowOfX[b]) = isGeometric ? (-1, 1) : (-pairs[i].FirstPrice, pairs[i].SecondPrice);
                    information[b] += term.W * term.Scale;
                }

                information[a] += term.B <= chainFrom ? term.W * term.Scale : 0;
                zwx += term.W * rowOfZ.OuterProduct(rowOfX);
                z.SetRow(i, z.Row(i) + rowOfZ);
            }
        }

        double meanSquare =
            terms.Sum(term => term.Omega * Math.Pow(term.Robust * term.Residual / term.Scale, 2)) / (pairs.Length - Months + 1);
        foreach (var (i, term) in terms.Index())
        {
            double u = term.W * term.Residual;
            double leverage =
                Math.Min(1, term.W * term.Scale * (1 / information[term.B] + (term.B <= chainFrom ? 1 / information[term.A] : 0)));
            meat += (u * u + leverage * meanSquare * term.Omega * term.Scale * term.Scale) * z.Row(i).OuterProduct(z.Row(i));
            if (i > 0 && pairs[i].First == pairs[i - 1].Second && pairs[i].FirstPrice == pairs[i - 1].SecondPrice)
            {
                var product = u * terms[i - 1].W * terms[i - 1].Residual * z.Row(i).OuterProduct(z.Row(i - 1));
                meat += product + product.Transpose();
            }
        }

        double reduced = terms.Where(term => term.Robust < 1).Sum(term => term.W * term.Scale) / terms.Sum(term => term.W * term.Scale);
        var bread = zwx.RemoveRow(0).RemoveColumn(0).Inverse();
        var variances = (bread * meat.RemoveRow(0).RemoveColumn(0) * bread.Transpose()).Diagonal();
        return [.. variances.Select((variance, t) =>
            Math.Sqrt(variance) * (isGeometric ? 1 : level[t + 1]) / (1 - Math.Min(2 * reduced, 0.5)))];
    }
}
