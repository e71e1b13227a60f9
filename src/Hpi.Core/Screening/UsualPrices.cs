using Hpi.Core.Machine;
using Hpi.Core.Numerics;
using Hpi.Core.Screening.Sorting;
using Hpi.Core.Time;

namespace Hpi.Core.Screening;

/// <summary>The twelve months with sales that end with some month or, for a month among the first twelve, those twelve.</summary>
/// <param name="Price">The median of their monthly medians. A price counts once in a month, so that a bulk deed cannot be usual.</param>
/// <param name="Dates">The number of dates on which they have sales.</param>
internal sealed record UsualYear(Month First, Month Last, double Price, int Dates);

/// <summary>A county's usual price in each month, known before its deeds are paired. In a large county it comes from a sample.</summary>
internal sealed class UsualPrices
{
    private const int Months = 12;

    // It runs from the first month with a sale through the last. Earlier and later months take the nearest.
    private readonly UsualYear[] years = [];
    private readonly Month first;

    public UsualPrices(Histories histories, OwnFates own)
    {
        using var sales = new PricesByMonth(histories.Blocks, histories.SampledRows, own);
        int[] months = Arrays.Where(sales.Months, month => sales.DatesIn(month) > 0);
        IsKnown = Array.Exists(months, month => (sales.First + month).OfYear != 1 || sales.DatesIn(month) > 1);
        if (!IsKnown)
        {
            return;
        }

        var medians = Work.Map(months.Length, at => sales.MedianOfDistinct(months[at]), histories.IsLarge);
        (first, years) = (sales.First, new UsualYear[sales.Months]);
        for (int end = Math.Min(Months, months.Length), from = 0; end <= months.Length; end++)
        {
            int start = Math.Max(0, end - Months), until = end < months.Length ? months[end] : years.Length, days = 0;
            for (int at = start; at < end; at++)
            {
                days += sales.DatesIn(months[at]);
            }

            double price = Quantile.OfCopy(medians.AsSpan(start..end), 0.5);
            Array.Fill(years, new UsualYear(first + months[start], first + months[end - 1], price, days), from, until - from);
            from = until;
        }
    }

    /// <summary>False where no sale is kept, or where the dates are years alone, so that a shared date shows nothing.</summary>
    public bool IsKnown { get; }

    public UsualYear At(Month month) => years[Math.Clamp(month - first, 0, years.Length - 1)];

    /// <summary>A multiple of each month's usual price.</summary>
    public PriceFloors Times(double factor) => new(first, Array.ConvertAll(years, year => factor * year.Price));
}
