using System.Runtime.CompilerServices;
using Hpi.Core.Deeds;

namespace Hpi.Core.Screening.Sorting;

/// <summary>Applies <see cref="Sample.FateOf"/> to many deeds. The processor could not predict its tests, so their outcome is looked up.</summary>
internal sealed class OwnFates
{
    private const int Types = 8;
    private const int AllFacts = 2 * (int)DeedFacts.PriorSale;

    private readonly Sample sample;
    private readonly Fate[] byFactsAndType = new Fate[AllFacts * Types];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public OwnFates(Sample sample)
    {
        this.sample = sample;
        for (int i = 0; i < byFactsAndType.Length; i++)
        {
            byFactsAndType[i] = sample.FateOf(double.PositiveInfinity, (DeedFacts)(i / Types), (PropertyType)(i % Types));
        }
    }

    /// <summary>Gives the fates of a block's first rows, whose days and prices the caller has at hand.</summary>
    /// <param name="onSharedDocument">Empty where no row is.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Fate[] Of(DeedBlock block, ReadOnlySpan<int> days, ReadOnlySpan<double> prices, bool[] onSharedDocument)
    {
        var (lastDay, minPrice, table) = (sample.Through?.LastDay.DayNumber ?? int.MaxValue, sample.Rules.MinPrice, byFactsAndType);

        // A row that is skipped has the default fate, which is to be kept.
        var fates = new Fate[days.Length];
        foreach (int row in new RowsToScreen(block, days, prices, sample.Type, minPrice, lastDay))
        {
            var facts =
                block.FactsAt(row) | (onSharedDocument.Length > 0 && onSharedDocument[row] ? DeedFacts.MultiParcel : DeedFacts.None);
            fates[row] = days[row] > lastDay ? Fate.AfterReleaseMonth
                : prices[row] < minPrice ? sample.FateOf(prices[row], facts, block.TypeAt(row))
                : table[(int)facts * Types + (int)block.TypeAt(row)];
        }

        return fates;
    }
}
