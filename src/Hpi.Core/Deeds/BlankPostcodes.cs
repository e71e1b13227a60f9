using System.Runtime.InteropServices;

namespace Hpi.Core.Deeds;

/// <summary>Matches an address that lacks its postal code or town to the same address with one, where only one can be meant.</summary>
/// <param name="Matched">The deeds with no postal code that were matched so.</param>
/// <param name="InDoubt">Those that were not, though other deeds have their address with a code.</param>
internal sealed record BlankPostcodes(long Matched, long InDoubt)
{
    /// <summary>
    /// Where over one address in twenty is known under several codes, and so many are, one that was seen under a single code may well
    /// have a twin in another town.
    /// </summary>
    private const int FewestTwins = 20;

    public static BlankPostcodes None { get; } = new(0, 0);

    /// <param name="keys">By block and row, each deed's property. Those of the matched deeds are replaced.</param>
    public static BlankPostcodes Match(IReadOnlyList<DeedBlock> blocks, LongColumn[] keys)
    {
        if (!blocks.Any(block => Has(block, placed: false)) || !blocks.Any(block => Has(block, placed: true)))
        {
            return None;
        }

        var placed = PlacedByStreet(blocks, keys);
        int twins = placed.Values.Count(key => key is null);
        bool isSafe = twins < FewestTwins || 20 * twins <= placed.Count;
        long matched = 0, inDoubt = 0;
        for (int block = 0; block < keys.Length; block++)
        {
            long[] own = keys[block].ToArray();
            for (int row = 0; row < own.Length; row++)
            {
                var id = blocks[block].PropertyAt(row);
                if (id.IsExactAddress() && !Addresses.HasPlace(id) && placed.TryGetValue(Addresses.StreetKey(id), out long? only))
                {
                    only = isSafe ? only : null;
                    own[row] = only ?? own[row];
                    (matched, inDoubt) = only is null ? (matched, inDoubt + 1) : (matched + 1, inDoubt);
                }
            }

            keys[block] = own;
        }

        return new BlankPostcodes(matched, inDoubt);
    }

    private static bool Has(DeedBlock block, bool placed)
    {
        for (int row = 0; block.HasAddresses && row < block.Count; row++)
        {
            if (block.PropertyAt(row) is var id && id.IsExactAddress() && Addresses.HasPlace(id) == placed)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The key of the property that each street address is with a postal code, or null where it has several codes.</summary>
    private static Dictionary<long, long?> PlacedByStreet(IReadOnlyList<DeedBlock> blocks, LongColumn[] keys)
    {
        var placed = new Dictionary<long, long?>();
        for (int block = 0; block < keys.Length; block++)
        {
            for (int row = 0; row < keys[block].Length; row++)
            {
                if (blocks[block].PropertyAt(row) is var id && id.IsExactAddress() && Addresses.HasPlace(id))
                {
                    ref long? key = ref CollectionsMarshal.GetValueRefOrAddDefault(placed, Addresses.StreetKey(id), out bool isKnown);
                    key = !isKnown || key == keys[block][row] ? keys[block][row] : null;
                }
            }
        }

        return placed;
    }
}
