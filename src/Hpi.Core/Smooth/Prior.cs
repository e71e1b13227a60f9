using System.Runtime.CompilerServices;
using Hpi.Core.Machine;
using Hpi.Core.Numerics;

namespace Hpi.Core.Smooth;

/// <summary>
/// How a log index is expected to wander from its centre before any pair is seen. Its monthly growth is the sum of a lasting drift,
/// a swing that fades, and a jitter, and its level also has a season. This is the local linear trend of Francke (2010) with the swing
/// damped; a part's prior, about its parent, follows Francke and van de Minne (2017).
/// </summary>
internal sealed record Prior(double Jitter, double Swing, double Persistence, double Drift = 0, double Season = 0, double HalfYear = 0)
{
    // The thousands of ZIP codes of a run share a few lengths, and each precision costs as much as several rounds of a fit.
    private const int MostRemembered = 8;
    private static readonly List<(Prior Prior, int Months, Lazy<double[]> Precision)> Remembered = [];

    public static Prior Of(SmoothRules rules, bool isPart) => isPart
        ? new(rules.PartJitter, rules.PartSwing, rules.PartPersistence)
        : new(rules.Jitter, rules.Swing, rules.Persistence, rules.Drift, rules.Season, rules.HalfYear);

    /// <summary>The variance of the change over some months.</summary>
    public double VarianceOver(int months) => months * GrowthCovariance(0) + 2 * (SeasonCovariance(0) - SeasonCovariance(months))
        + 2 * Arrays.Of(months, lag => lag == 0 ? 0 : (months - lag) * GrowthCovariance(lag)).Sum();

    /// <summary>Q, the inverse covariance of the levels after the first, by rows. The array is shared, and must not be changed.</summary>
    public double[] Precision(int months)
    {
        Lazy<double[]> precision;
        lock (Remembered)
        {
            precision = Remembered.Find(known => known.Months == months && known.Prior == this).Precision
                ?? new(() => FactoredCovariance(months - 1).Inverse());
            Remembered.RemoveAll(known => known.Precision == precision);
            Remembered.Add((this, months, precision));
            Remembered.RemoveRange(0, Math.Max(0, Remembered.Count - MostRemembered));
        }

        return precision.Value;
    }

    private double GrowthCovariance(int lag) =>
        (lag == 0 ? Jitter * Jitter : 0) + Swing * Swing * Math.Pow(Persistence, lag) + Drift * Drift;

    private double SeasonCovariance(int lag) => Season * Season * (Math.Cos(Math.PI * lag / 6) + HalfYear * Math.Cos(Math.PI * lag / 3));

    /// <summary>
    /// The changes from the first month to s and to t differ by the change over <c>t − s</c> months. So their covariance is half of
    /// the first two variances less the third.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Cholesky FactoredCovariance(int size)
    {
        // Each further month adds its own growth, and that growth's covariance with all the months before.
        var (variances, trend, added) = (new double[size + 1], 0.0, GrowthCovariance(0));
        for (int months = 1; months <= size; months++)
        {
            (trend, added) = (trend + added, added + 2 * GrowthCovariance(months));
            variances[months] = trend + 2 * (SeasonCovariance(0) - SeasonCovariance(months));
        }

        return new Cholesky(size, (i, row) =>
        {
            for (int s = i + 1, t = s; t <= size; t++)
            {
                row[t - s] = (variances[s] + variances[t] - variances[t - s]) / 2;
            }
        });
    }
}
