using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.Series;
using Hpi.Core.Smooth;
using Hpi.Core.Time;

namespace Hpi.Core.Families;

/// <summary>
/// Holds a market's series against the smooth index of the same pairs. A series is in doubt where its growth differs by more than a point
/// a year and by more than noise explains, or where its moves are mostly noise. One notice then says so, and no number changes.
/// </summary>
internal sealed class SecondOpinion
{
    private const string Code = "second-opinion";
    private const string Scattered = "scattered-pairs";
    private const double GrowthGap = 0.01;
    private const double StandardErrors = 2;

    // Every index has some noise. Under this much a period, it misleads nobody about where the market is going.
    private const double LoudNoise = 0.015;

    // A rough fit, on a sample of a large market's pairs, settles that a series is sound. Any doubt is then measured exactly.
    private const int SampledPairs = 20_000;
    private const double RoughTolerance = 3e-4;

    // The doubt says all that these notices do, with figures.
    private static readonly string[] Superseded = ["noisy-periods", "imprecise-level"];

    private readonly IndexInput whole;
    private readonly IndexSettings settings;
    private readonly Lazy<List<IndexInput>> inputs;
    private readonly bool isSampled;
    private readonly Lazy<List<IndexSeries>> rough;

    public SecondOpinion(IndexInput whole, Tiers? tiers, IndexSettings settings)
    {
        (this.whole, this.settings) = (whole, settings.BySmoothMethod() with { Base = null, Frequency = FrequencyChoice.Monthly });
        inputs = new(() => [.. Segments.Of(whole, tiers, this.settings, null).Inputs]);
        isSampled = whole.Pairs.Count > 2 * SampledPairs;
        rough = new(() => RoughSeries(
            isSampled ? whole with { Pairs = whole.Pairs.Sample(whole.Pairs.Count / SampledPairs), Parent = null } : whole, tiers));
        if (isSampled)
        {
            // It runs beside the market's own estimation. Any error is thrown again where the value is used.
            _ = Task.Factory.StartNew(() => rough.Value, whole.Cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
    }

    /// <summary>Adds the doubt, if there is one.</summary>
    /// <param name="shown">The part of the vintage's series that is published.</param>
    public Vintage On(Vintage vintage, IndexSeries shown)
    {
        if (vintage.Model is not { } model || shown.Trimmed().IsEmpty)
        {
            return vintage;
        }

        // The rough fit is held to a share of the limits, so that its own error hides no doubt.
        double share = isSampled ? 0.5 : 0.9;
        if (rough.Value.Find(series => series.Name == shown.Name) is { } early && SeriesComparison.Of(shown, early) is { } first
            && !Drifts(first, vintage, share) && !IsNoisy(first, share))
        {
            return vintage;
        }

        var input = shown.Name == whole.Name ? whole : inputs.Value.First(one => one.Name == shown.Name);
        if (settings.Estimate(input) is not { Model.Path: { } path, Series: var smooth }
            || SeriesComparison.Of(shown, smooth) is not { } both)
        {
            return vintage;
        }

        bool drifts = Drifts(both, vintage, 1), isNoisy = IsNoisy(both, 1);
        if (!drifts && !isNoisy)
        {
            return vintage;
        }

        var doubt = Doubt(both, drifts ? Cause(both, input.Pairs, path) : null, isNoisy);
        bool isExplained = DataWarnings.Scatter(input.Pairs, path) is null;
        return vintage with
        {
            Facts = vintage.Facts with { Doubt = doubt.ToString() },
            Notices =
            [
                .. vintage.Notices.Where(notice => !Superseded.Contains(notice.Code) && !(isExplained && notice.Code == Scattered)),
                doubt.About(shown.Name),
            ],
            SecondOpinion = both.OnBaseOf(shown, model.Fit.Base) with { Name = shown.Name with { Family = Family.Smooth } },
        };
    }

    /// <summary>Hands on the previous release's doubt, for a series that is not examined in this one.</summary>
    public static Vintage Standing(Vintage vintage, Vintage? before) => before?.Facts.Doubt is not { } doubt ? vintage : vintage with
    {
        Facts = vintage.Facts with { Doubt = doubt },
        Notices =
        [
            .. vintage.Notices.Where(notice => !(Superseded.Contains(notice.Code) || notice.Code == Scattered)
                || before.Notices.Any(earlier => earlier.Code == notice.Code)),
            .. before.Notices.Where(notice => notice.Code == Code),
        ],
        SecondOpinion = before.SecondOpinion,
    };

    private static bool Drifts(SeriesComparison both, Vintage vintage, double share) =>
        Math.Abs(both.Growth - both.SmoothGrowth) is var gap && gap > share * GrowthGap
        && gap > share * (StandardErrors * vintage.ErrorOf?.Invoke(both.Late, both.Early) / both.Years ?? 0);

    private static bool IsNoisy(SeriesComparison both, double share) => both.Noise > share * Math.Max(LoudNoise, both.SmoothMove);

    /// <summary>The levels of a market and its tiers after a few rounds, with no standard errors.</summary>
    private List<IndexSeries> RoughSeries(IndexInput market, Tiers? tiers)
    {
        var rules = settings.SmoothOrDefault() with { Tolerance = RoughTolerance };
        var series = new List<IndexSeries>();
        foreach (var input in Segments.Of(market, tiers, settings with { Smooth = rules }, null).Inputs)
        {
            var parent = input.Parent?.Fit(rules, input.Cancellation);
            if (SmoothFit.Of(input.Pairs, parent, input.Through, rules, input.Cancellation) is { Span: var span, Path: var path })
            {
                series.Add(new IndexSeries(input.Name, [.. ((Period)span.Start).Through(span.End)
                    .Select(month => new IndexPoint(month, Math.Exp(path.LogAt(month.FirstMonth)), PointSource.Deeds))]));
            }
        }

        return series;
    }

    private static Notice Doubt(SeriesComparison both, string? cause, bool isNoisy)
    {
        static string Yearly(double growth) => $"{100 * (Math.Exp(growth) - 1):+0.0;-0.0}%";
        string unit = both.Late[0].Frequency.Unit();
        string growth = $"it grows {Yearly(both.Growth)} a year from {both.Early[0]} to {both.Late[^1]}, " +
            $"where the smooth index of the same deeds gives {Yearly(both.SmoothGrowth)}. {cause}";
        string noise = $"moves are mostly noise{(cause is null ? $", from too few pairs a {unit}" : "")}: " +
            $"a typical {unit} lately moves {100 * both.Move:F1}%, where the smooth index moves {100 * both.SmoothMove:F1}%.";
        Message remedy = $"Compare {Setting.Method.To("smooth")} before you quote it.";
        if (cause is null && both.Late[0].Frequency == Frequency.Monthly)
        {
            remedy += $" {Setting.Frequency.To("quarterly")} is steadier too.";
        }

        return new Notice(Code, cause is null ? $"its {noise}" : isNoisy ? $"{growth} Its {noise}" : growth, remedy);
    }

    private static string Cause(SeriesComparison both, PairSet pairs, SmoothPath path)
    {
        double renovated = pairs.Sample(Math.Max(1, pairs.Count / SampledPairs)).All().Average(pair => path.ChanceRenovated(pair)) ?? 0;
        return both.Growth > both.SmoothGrowth && renovated >= 0.03
            ? $"About {100 * renovated:F0}% of the pairs look like renovated flips, and their gains pass for the market's."
            : "Dear and cheap homes may have moved apart, or few pairs may hold one end of the series.";
    }
}
