using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;

namespace Hpi.Core.Screening.Sorting;

/// <summary>Applies a sample's rules to many deeds. The processor could not predict their tests, so the outcome is looked up.</summary>
/// <param name="fateOf">The fate of a deed whose price is not under the minimum, and whose day is not after the last.</param>
internal sealed class OwnFates(Func<DeedFacts, PropertyType, Fate> fateOf, PropertyType indexed, double minPrice, int lastDay)
{
    private const int Types = 8;
    private const int AllFacts = 2 * (int)DeedFacts.PriorSale;

    private readonly Fate[] byFactsAndType =
        Work.Map(AllFacts * Types, i => fateOf((DeedFacts)(i / Types), (PropertyType)(i % Types)), parallel: false);

    /// <summary>Gives the fates of a block's first rows, whose days and prices the caller has at hand.</summary>
    /// <param name="onSharedDocument">Empty where no row is.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Fate[] Of(DeedBlock block, ReadOnlySpan<int> days, ReadOnlySpan<double> prices, bool[] onSharedDocument)
    {
        // A row that is skipped has the default fate, which is to be kept.
        var fates = new Fate[days.Length];
        foreach (int row in new RowsToScreen(block, days, prices, indexed, minPrice, lastDay))
        {
            var facts =
                block.FactsAt(row) | (onSharedDocument.Length > 0 && onSharedDocument[row] ? DeedFacts.MultiParcel : DeedFacts.None);
            fates[row] = days[row] > lastDay ? Fate.AfterReleaseMonth
                : prices[row] < minPrice ? Fate.NominalPrice
                : byFactsAndType[(int)facts * Types + (int)block.TypeAt(row)];
        }

        return fates;
    }
}
