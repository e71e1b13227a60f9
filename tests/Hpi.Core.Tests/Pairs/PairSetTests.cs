using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Time;

namespace Hpi.Core.Tests.Pairs;

public class PairSetTests
{
    [Fact]
    public void Pairs_of_several_counties_are_dealt_to_their_places_in_order()
    {
        var (random, start) = (new Random(1), Month.Of(2010, 1));
        Pair[] pairs = [.. Enumerable.Range(1, 5000).Select(i =>
            new Pair(start + random.Next(20), i, start + random.Next(30, 50), i, new Place(random.Next(300), random.Next(5))))];
        var joined = PairSet.Join([PairSet.Of(pairs[..1234]), PairSet.Empty, PairSet.Of(pairs[1234..])]);

        Assert.Equal(Extent.Of(pairs), joined.Extent());
        Assert.Equal(
            pairs.GroupBy(pair => pair.Zip).ToDictionary(zip => zip.Key, zip => zip.ToArray()),
            joined.By(place => place.Zip).ToDictionary(zip => zip.Key, zip => zip.Value.ToArray()));
    }
}
