using System.Collections.Concurrent;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Screening;
using Hpi.Core.Screening.Sorting;

namespace Hpi.Core.Tests.Screening;

/// <summary>The tuned parts of screening, against the plain way of doing the same.</summary>
public class SortingTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(900)]
    [InlineData(40_000)]
    public void Repeated_keys_are_those_that_grouping_finds(int rowsPerBlock)
    {
        var (random, found) = (new Random(rowsPerBlock), new ConcurrentBag<DeedPlace[]>());
        long[] Block(int _) => [.. Enumerable.Range(0, rowsPerBlock).Select(_ => random.NextInt64(20 * rowsPerBlock))];
        long[][] keys = [.. Enumerable.Range(0, 3).Select(Block)];
        var expected = keys.SelectMany((block, at) => block.Select((key, row) => (key, Place: new DeedPlace(at, row))))
            .GroupBy(one => one.key, one => one.Place).Where(group => group.Count() > 1).Select(group => group.ToArray()).ToList();

        RepeatedKeys.InGroups(keys, found.Add);
        Assert.Equal(expected, found.OrderBy(group => (group[0].Block, group[0].Row)));
    }

    [Fact]
    public void Every_mix_of_facts_type_and_price_gets_the_fate_that_the_sample_gives_it()
    {
        var (sample, block) = (new Sample(PropertyType.Condo, new ScreeningRules(), Safeguards.None), new DeedBlock("deeds.csv", 16));
        int mixes = 2 * (int)Enum.GetValues<DeedFacts>().Max();
        foreach (var (facts, type, price) in
            from facts in Enumerable.Range(0, mixes)
            from type in Enum.GetValues<PropertyType>()
            from price in new[] { 0, sample.Rules.MinPrice - 1, sample.Rules.MinPrice, 9e11 }
            select ((DeedFacts)facts, type, price))
        {
            block.Add(new Deed
            {
                County = County.Unknown,
                Property = new PropertyId(block.Count + 1),
                Date = new DateOnly(2020, 1, 1),
                Price = price,
                Facts = facts,
                Type = type,
            });
        }

        Assert.Equal(
            Enumerable.Range(0, block.Count).Select(row => sample.FateOf(block.PriceAt(row), block.FactsAt(row), block.TypeAt(row))),
            Screener.Screen(new Histories([block], Safeguards.None), sample).Fates[0]);
    }
}
