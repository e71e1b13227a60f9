using System.Runtime.InteropServices;
using Hpi.Core.Deeds;
using Hpi.Core.Screening.Sorting;
using Hpi.Core.Time;

namespace Hpi.Core.Screening;

/// <summary>
/// Finds bulk deeds that no document id reveals: several properties with one date and one price, where that price is far above the usual
/// one, and chance cannot explain so many. Identical new homes that sell on one day have an ordinary price, and stay.
/// </summary>
internal sealed class BulkPrices
{
    /// <summary>Two dear homes sell on one day at one price too often to be told from a bulk deed.</summary>
    private const int FewestProperties = 3;

    private const double LeastFactor = 2.5;

    private readonly Histories histories;
    private readonly UsualPrices usual;
    private readonly HighPrices high;

    private BulkPrices(Histories histories, UsualPrices usual) =>
        (this.histories, this.usual, high) = (histories, usual, new HighPrices(histories.Blocks.Count, usual.Times(LeastFactor)));

    /// <summary>Null where the rule cannot be applied.</summary>
    public static BulkPrices? For(Histories histories, OwnFates own) =>
        new UsualPrices(histories, own) is { IsKnown: true } usual ? new BulkPrices(histories, usual) : null;

    /// <summary>Notes a block's high prices. It is called for each block while another pass has that block in the cache.</summary>
    public void Survey(int block, ReadOnlySpan<int> days, ReadOnlySpan<double> prices) => high.Find(block, days, prices);

    /// <summary>Marks the deeds as multi-parcel, and returns how many of them would otherwise have been kept.</summary>
    public long Exclude(Fate[][] fates)
    {
        var groups = new List<Group>();
        high.InGroups(FewestProperties, places =>
        {
            if (Group.Of(histories, places) is { Properties: >= FewestProperties } group
                && group.Price >= FactorFor(group) * usual.At(group.Month).Price)
            {
                lock (groups)
                {
                    groups.Add(group);
                }
            }
        });

        if (groups.Count == 0)
        {
            return 0;
        }

        var (chance, excluded) = (new Chance(histories, high, groups), 0L);
        foreach (var group in groups.Where(group => chance.IsExceededBy(group, usual.At(group.Month))))
        {
            foreach (var (block, row) in group.Places)
            {
                excluded += fates[block][row] == Fate.Kept ? 1 : 0;
                fates[block][row] = fates[block][row] is Fate.Kept or > Fate.MultiParcel ? Fate.MultiParcel : fates[block][row];
            }
        }

        return excluded;
    }

    /// <summary>The multiple of the usual price that marks a total. The fewer the properties, the more likely they are just dear.</summary>
    private static double FactorFor(Group group) => group.Properties < 5 ? 3 : LeastFactor;

    private static bool IsSale(DeedBlock block, int row) => (block.FactsAt(row) & DeedFacts.Appraisal) == 0;

    /// <summary>How often high prices meet by chance. Round ones do, above all on a month's last day, or where dates are months.</summary>
    private sealed class Chance
    {
        private readonly Dictionary<double, HashSet<Sale>> salesAt = [];
        private readonly Dictionary<int, HashSet<double>> pricesOn = [];

        public Chance(Histories histories, HighPrices high, List<Group> groups)
        {
            groups.ForEach(group => salesAt.TryAdd(group.Price, []));
            foreach (var (block, deeds) in histories.Blocks.Index())
            {
                foreach (int row in high.RowsOf(block).Where(row => IsSale(deeds, row)))
                {
                    var (day, price) = (deeds.Days[row], deeds.Prices[row]);
                    (CollectionsMarshal.GetValueRefOrAddDefault(pricesOn, day, out _) ??= []).Add(price);
                    salesAt.GetValueOrDefault(price)?.Add(new Sale(histories.Keys[block][row], day));
                }
            }
        }

        /// <summary>
        /// The sales to expect at a price on a date are those at it on the year's other dates, and one more, times that date's share of
        /// the trade. Beside its first, a bulk deed has four times as many, and five standard deviations more.
        /// </summary>
        public bool IsExceededBy(Group group, UsualYear year)
        {
            var (first, last) = (year.First.FirstDay.DayNumber, Math.Max(year.Last.LastDay.DayNumber, group.Day));
            int others = salesAt[group.Price].Count(sale => sale.Day != group.Day && sale.Day >= first && sale.Day <= last);
            int onDate = pricesOn[group.Day].Count - 1;
            int elsewhere = Enumerable.Range(first, last - first + 1).Sum(day => pricesOn.GetValueOrDefault(day)?.Count ?? 0) - onDate;
            double expected = (others + 1) * Math.Max(1.0 / Math.Max(1, year.Dates - 1), (double)onDate / Math.Max(1, elsewhere));
            return group.Properties - 1 >= (4 * expected) + (5 * Math.Sqrt(expected));
        }
    }

    private sealed record Sale(long Property, int Day);

    /// <summary>The deeds of one date and one price, kept or not: a house may be sold together with lots.</summary>
    private sealed record Group(DeedPlace[] Places, int Day, double Price, int Properties)
    {
        public Month Month => Days.MonthOf(Day);

        public static Group Of(Histories histories, DeedPlace[] places)
        {
            var properties = new HashSet<long>();
            foreach (var (block, row) in places)
            {
                if (IsSale(histories.Blocks[block], row))
                {
                    properties.Add(histories.Keys[block][row]);
                }
            }

            var (deeds, first) = (histories.Blocks[places[0].Block], places[0].Row);
            return new Group(places, deeds.Days[first], deeds.Prices[first], properties.Count);
        }
    }
}
