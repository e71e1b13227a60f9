using System.Runtime.InteropServices;
using System.Text;
using Hpi.Core.Machine;

namespace Hpi.Core.Deeds;

/// <summary>
/// Decides which of a county's deeds are for the same property. Ids with the same groups always match, whatever their punctuation,
/// case and leading zeros. An id that has lost some or all of its punctuation matches only where no other parcel could be meant:
/// 123 is 1-23 unless the county also has a pair like 1-23 and 12-3.
/// </summary>
internal static class PropertyKeys
{
    private const int MostShapesCompared = 256;
    private const int MostOnOneThread = 1 << 15;

    /// <summary>
    /// For each block, a key per row. Two rows share a key exactly when they are one property, and no key depends on the
    /// order of the rows.
    /// </summary>
    public static LongColumn[] Resolve(IReadOnlyList<DeedBlock> blocks)
    {
        var keys = Work.Map(blocks.Count, block => blocks[block].Ids, parallel: false);
        if (!blocks.Any(block => block.HasTextIds))
        {
            return keys;
        }

        var shapes = new ulong[blocks.Count][];
        bool isLarge = blocks.Sum(block => (long)block.Count) > MostOnOneThread;
        Work.For(blocks.Count, at => (keys[at], shapes[at]) = GroupedKeys(blocks[at]), isLarge);

        // A shape is the pattern of cuts in an id. Unless one shape is another with some cuts missing, no id has lost punctuation.
        if (AnyIsCoarser([.. shapes.SelectMany(shape => shape).Distinct()])
            && FullestSpellings(blocks) is { Count: > 0 } fullestOf)
        {
            Work.For(
                blocks.Count, at => keys[at] = Array.ConvertAll(keys[at].ToArray(), key => fullestOf.GetValueOrDefault(key, key)), isLarge);
        }

        return keys;
    }

    /// <summary>
    /// The keys, among those that <see cref="Resolve"/> gave, of the properties that a typed parcel id or address may mean.
    /// There are several where it is ambiguous, as with an address that lacks its postal code.
    /// </summary>
    public static IReadOnlyList<long> Find(string typed, IReadOnlyList<DeedBlock> blocks, IReadOnlyList<LongColumn> keys)
    {
        var text = Encoding.UTF8.GetBytes(typed.Trim());
        if (!typed.Any(char.IsLetterOrDigit))
        {
            return [];
        }

        var parcel = ParcelSpelling.Of(PropertyId.Of(text));
        var addresses = AddressIds(text);
        SortedSet<long> exact = [], loose = [];
        foreach (var (index, block) in blocks.Index())
        {
            for (int row = 0; row < block.Count; row++)
            {
                var id = block.PropertyAt(row);
                var spelling = ParcelSpelling.Of(id);
                if (spelling.Grouped == parcel.Grouped || IsAmong(id, addresses))
                {
                    exact.Add(keys[index][row]);
                }
                else if ((spelling.Joined == parcel.Joined && AreNested(spelling.Cuts, parcel.Cuts))
                    || (addresses is [var whole, ..] && Addresses.IsSameButForPlace(whole, id.Text)))
                {
                    loose.Add(keys[index][row]);
                }
            }
        }

        return [.. exact.Count > 0 ? exact : loose];
    }

    /// <summary>
    /// The ids that a typed address may have: first read whole, then with what follows its last comma as the postal code or town.
    /// </summary>
    private static ReadOnlySpan<byte[]> AddressIds(ReadOnlySpan<byte> text)
    {
        var ids = new List<byte[]>();
        var id = new byte[Addresses.IdLength];
        int comma = text.LastIndexOf((byte)',');

        // The deeds may have been read by either edition of the rules.
        foreach (var edition in (ReadOnlySpan<Edition>)[Edition.Second, Edition.First])
        {
            if (Addresses.TryWriteId(text, [], [], id, edition))
            {
                ids.Add([.. id]);
            }

            if (comma > 0 && Addresses.TryWriteId(text[..comma], [], text[(comma + 1)..].Trim((byte)' '), id, edition))
            {
                ids.Add([.. id]);
            }
        }

        return ids.ToArray();
    }

    private static bool IsAmong(PropertyId id, ReadOnlySpan<byte[]> addresses)
    {
        foreach (var address in addresses)
        {
            if (id.Text.SequenceEqual(address))
            {
                return true;
            }
        }

        return false;
    }

    private static (LongColumn Keys, ulong[] Shapes) GroupedKeys(DeedBlock block) =>
        block.HasTextIds && (block.IdKeys ?? IdKeys.Of(block)) is var (keys, shapes)
            ? (keys, shapes)
            : (block.Ids, block.Count > 0 ? [0] : []);

    /// <summary>Whether one id has all the cuts of the other, so that the other could be the same id with some punctuation lost.</summary>
    private static bool AreNested(ulong cuts, ulong others) => (cuts & others) == cuts || (cuts & others) == others;

    private static bool AnyIsCoarser(ulong[] shapes) =>
        shapes.Length > MostShapesCompared || shapes.Any(shape => shapes.Any(other => other != shape && AreNested(shape, other)));

    /// <summary>Maps the key of each id that has lost punctuation to the key of its most fully punctuated spelling.</summary>
    private static Dictionary<long, long> FullestSpellings(IReadOnlyList<DeedBlock> blocks)
    {
        var rivals = RivalSpellings(blocks);
        static int Length(List<ParcelSpelling> spellings) => spellings.Max(spelling => spelling.Length);

        // One pair like 1-23 and 12-3 shows that, in ids of that length, punctuation tells parcels apart.
        var uncertain = rivals.Where(spellings => spellings.Exists(one => spellings.Exists(other => !AreNested(one.Cuts, other.Cuts))))
            .Select(Length).ToHashSet();

        // 123 and 1023 are two parcels, so they cannot be joined through 1-23 and 1-023, which are one.
        var (seen, contested) = (new HashSet<long>(), new HashSet<long>());
        contested.UnionWith(
            rivals.SelectMany(spellings => spellings.Select(spelling => spelling.Grouped).Distinct()).Where(key => !seen.Add(key)));
        var fullestOf = new Dictionary<long, long>();
        foreach (var spellings in rivals.Where(spellings => !uncertain.Contains(Length(spellings))
            && !spellings.Exists(one => contested.Contains(one.Grouped))))
        {
            long fullest = spellings.MaxBy(spelling => (spelling.Cuts, spelling.Grouped)).Grouped;
            spellings.ForEach(spelling => fullestOf[spelling.Grouped] = fullest);
        }

        return fullestOf;
    }

    /// <summary>The sets of two or more ids that have the same letters and digits, but group them differently.</summary>
    private static List<List<ParcelSpelling>> RivalSpellings(IReadOnlyList<DeedBlock> blocks)
    {
        var firsts = new Dictionary<long, ParcelSpelling>();
        var rivals = new Dictionary<long, List<ParcelSpelling>>();
        foreach (var block in blocks)
        {
            for (int row = 0; row < block.Count; row++)
            {
                var spelling = ParcelSpelling.Of(block.PropertyAt(row));
                ref var first = ref CollectionsMarshal.GetValueRefOrAddDefault(firsts, spelling.Joined, out bool isKnown);
                first = isKnown ? first : spelling;
                if (first != spelling
                    && (CollectionsMarshal.GetValueRefOrAddDefault(rivals, spelling.Joined, out _) ??= [first]) is var spellings
                    && !spellings.Contains(spelling))
                {
                    spellings.Add(spelling);
                }
            }
        }

        return [.. rivals.Values.Where(spellings => spellings.Exists(spelling => spelling.Grouped != spellings[0].Grouped))];
    }
}
