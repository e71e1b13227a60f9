using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Seasonal;
using Hpi.Core.Series;
using Hpi.Core.Smooth;
using Hpi.Core.Time;

namespace Hpi.Core.Methods;

/// <summary>Which levels a release estimates again.</summary>
internal enum RestatementPolicy
{
    /// <summary>Only the open months, given the frozen ones.</summary>
    OpenMonths,

    WholeHistory,
}

/// <summary>What a method makes one series of.</summary>
internal sealed record IndexInput(SeriesName Name, PairSet Pairs)
{
    /// <summary>All of the market's kept sales, for a method that does not need a home to have sold twice.</summary>
    public Lazy<KeptSales>? Sales { get; init; }

    /// <summary>The wider market that this is a part of, for a method whose parts lean on their parent.</summary>
    public NestedMarket? Parent { get; init; }

    /// <summary>The last month that the deeds cover, where that is known.</summary>
    public Month? Through { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Its sales from one month through another, picked out only if they are asked for.</summary>
    public Lazy<KeptSales>? SalesBetween(Month from, Month to) => Sales is { } all ? new(() => all.Value.Between(from, to)) : null;
}

/// <summary>
/// A way of making an index. It owns every choice that differs between methods, so that no other code asks which method it has.
/// </summary>
internal abstract class IndexMethod(string name)
{
    public static IndexMethod CaseShiller { get; } = new RepeatSalesMethod("case-shiller")
    {
        Formula = Formula.Arithmetic,
        IntervalVariance = RepeatSalesMethod.LineThroughMedians,
        DefaultWeights = Weighting.Robust,
        DefaultWindow = 3,
        CanChain = true,
        Adjustment = AdjustmentSettings.CaseShiller,
        Restates = RestatementPolicy.OpenMonths,
    };

    public static IndexMethod Fhfa { get; } = new RepeatSalesMethod("fhfa")
    {
        Formula = Formula.Geometric,
        IntervalVariance = (residuals, _) => VarianceFit.Quadratic(residuals),
        DefaultWeights = Weighting.Interval,
        DefaultWindow = 1,
        CanChain = false,
        Adjustment = AdjustmentSettings.Fhfa,
        Restates = RestatementPolicy.WholeHistory,
    };

    public static IndexMethod Smooth { get; } = new SmoothMethod("smooth")
    {
        Formula = Formula.Geometric,
        DefaultWeights = Weighting.Robust,
        DefaultWindow = 1,
        CanChain = false,
        Adjustment = AdjustmentSettings.CaseShiller,
        Restates = RestatementPolicy.OpenMonths,
    };

    public static SingleSalesMethod Hedonic { get; } = new HedonicMethod("hedonic")
    {
        Formula = Formula.Geometric,
        DefaultWeights = Weighting.Robust,
        DefaultWindow = 1,
        CanChain = false,
        Adjustment = AdjustmentSettings.CaseShiller,
        Restates = RestatementPolicy.OpenMonths,
    };

    public static SingleSalesMethod Spar { get; } = new SparMethod("spar")
    {
        Formula = Formula.Arithmetic,
        DefaultWeights = Weighting.Robust,
        DefaultWindow = 1,
        CanChain = false,
        Adjustment = AdjustmentSettings.CaseShiller,
        Restates = RestatementPolicy.OpenMonths,
    };

    public static IReadOnlyList<IndexMethod> All { get; } = [CaseShiller, Fhfa, Smooth, Hedonic, Spar];

    public required Formula Formula { get; init; }

    public required Weighting DefaultWeights { get; init; }

    public required int DefaultWindow { get; init; }

    /// <summary>Whether later periods may be solved from the earlier ones alone.</summary>
    public required bool CanChain { get; init; }

    /// <summary>How its series are seasonally adjusted.</summary>
    public required AdjustmentSettings Adjustment { get; init; }

    public required RestatementPolicy Restates { get; init; }

    /// <summary>Whether it uses <see cref="IndexInput.Parent"/>, so that a release must load the wider market's pairs too.</summary>
    public virtual bool LeansOnParent => false;

    /// <summary>Whether it is made of single sales and their homes' features, so that deeds are read with those, and need no id.</summary>
    public virtual bool UsesFeatures => false;

    /// <summary>The word for one of the things that it is made of.</summary>
    public string Observation => UsesFeatures ? "sale" : "pair";

    public virtual IEnumerable<Weighting> Weightings => Enum.GetValues<Weighting>();

    /// <summary>Finds a method by its name, in any case and with or without its hyphens.</summary>
    public static IndexMethod? Find(string name) => All.FirstOrDefault(method =>
        method.ToString().Replace("-", "").Equals(name.Trim().Replace("-", ""), StringComparison.OrdinalIgnoreCase));

    /// <summary>Makes a full estimation: the weights, the levels and the base.</summary>
    public abstract MarketIndex Estimate(IndexInput input, IndexSettings settings);

    /// <summary>
    /// Solves the open periods given the frozen levels, under the parameters already fitted. Estimating afresh and pasting on the open
    /// periods would leave a jump at the seam. The series holds the open periods only.
    /// </summary>
    public abstract MarketIndex Continue(IndexInput input, IndexSettings settings, IndexModel previous, Month frozenThrough);

    /// <summary>Gives the prices that divide a market's tiers. By default they are the quantiles of each month's sales.</summary>
    public virtual IReadOnlyList<Breakpoints> BreakpointsOf(Tiers tiers, NestedMarket market, IndexInput whole, IndexSettings settings) =>
        tiers.BreakpointsOf(whole.Sales?.Value ?? KeptSales.Empty);

    /// <summary>Refuses tiers for a method of single sales.</summary>
    public void CheckTiers(bool areAsked) => InputException.Unless(!areAsked || !UsesFeatures,
        "conflicting-settings", $"A {this} index has no tiers: a band of prices would hold down the prices that it measures.",
        $"Leave them out, or divide the homes by place, with {Setting.By}.");

    /// <summary>Refuses settings that the method would ignore.</summary>
    public virtual void Validate(IndexSettings settings, Func<string, string> place)
    {
    }

    /// <summary>The name that options and files know it by.</summary>
    public override string ToString() => name;
}
