using System.Runtime.CompilerServices;

namespace Hpi.Core.Deeds;

/// <summary>What <see cref="PropertyKeys"/> needs of one block's ids. No other block affects it, so it can be cached.</summary>
/// <param name="Grouped">Each row's <see cref="ParcelSpelling.Grouped"/> key.</param>
/// <param name="Shapes">The distinct <see cref="ParcelSpelling.Cuts"/> of the ids that are no addresses.</param>
internal sealed record IdKeys(long[] Grouped, ulong[] Shapes)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static IdKeys Of(DeedBlock block)
    {
        var keys = GC.AllocateUninitializedArray<long>(block.Count);
        var shapes = new HashSet<ulong>();
        ulong last = ulong.MaxValue;
        for (int row = 0; row < keys.Length; row++)
        {
            var id = block.PropertyAt(row);
            keys[row] = ParcelSpelling.GroupedKey(id, out ulong cuts);
            if (cuts != last && !id.IsAddress())
            {
                shapes.Add(last = cuts);
            }
        }

        return new IdKeys(keys, [.. shapes]);
    }
}
