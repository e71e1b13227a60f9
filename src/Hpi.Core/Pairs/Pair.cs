using System.Runtime.CompilerServices;
using Hpi.Core.Geography;
using Hpi.Core.Numerics;
using Hpi.Core.Time;

namespace Hpi.Core.Pairs;

/// <summary>Two consecutive market sales of one property: the unit that a repeat-sales index is made of.</summary>
internal readonly record struct Pair
{
    private readonly ushort first;
    private readonly ushort second;

    public Pair(Month first, double firstPrice, Month second, double secondPrice, Place place = default)
        : this(first, firstPrice, second, secondPrice, place, Logarithm.Of(secondPrice / firstPrice))
    {
    }

    /// <param name="growth"><c>ln(P2/P1)</c>, which must come from <see cref="Logarithm"/> so that its last bit is the same.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pair(Month first, double firstPrice, Month second, double secondPrice, Place place, double growth)
    {
        (this.first, this.second, Place) = ((ushort)first.Ordinal, (ushort)second.Ordinal, place);
        (FirstPrice, SecondPrice, Growth) = (firstPrice, secondPrice, growth);
    }

    public Place Place { get; }

    /// <summary>The property's ZIP code, or 0.</summary>
    public int Zip => Place.Zip;

    public double FirstPrice { get; }

    public double SecondPrice { get; }

    /// <summary><c>ln(P2/P1)</c>.</summary>
    public double Growth { get; }

    public Month First => new(first);

    public Month Second => new(second);

    /// <summary>The months between the sales.</summary>
    public int Gap => second - first;

    /// <summary>Whether this pair starts with the sale that ended the one stored before it.</summary>
    public bool Follows(in Pair previous) => (first == previous.second) & (FirstPrice == previous.SecondPrice);
}
