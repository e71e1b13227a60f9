using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Machine;
using Hpi.Formats.Deeds.Values;
using Hpi.Formats.Layouts;

namespace Hpi.Formats.Deeds;

/// <summary>The second file of a layout's join, in memory: the values of a few fields for each parcel.</summary>
internal sealed class Lookup
{
    private readonly Dictionary<long, byte[][]?> byParcel = [];

    public Lookup(InputFile file, Body body, Join join, CancellationToken cancellation)
    {
        (FileName, Fields) = (file.Name, [.. join.Columns.Keys.Where(field => body.Header.Has(join.Columns[field]))]);
        var key = new FieldSource(Field.ParcelId, body.Header.Find(join.On, body.Table.Name)!);
        var sources = Array.ConvertAll(Fields, field => new FieldSource(field, body.Header.Find(join.Columns[field], body.Table.Name)!));
        foreach (var text in body.Chunks())
        {
            cancellation.ThrowIfCancellationRequested();
            var chunk = text.Repaired();
            for (var row = body.Rows(chunk); row.MoveNext();)
            {
                if (body.Fits(row) && key.In(row) is [_, ..] id)
                {
                    Add(Key(PropertyId.Of(CellText.WithoutPointZero(id))), Array.ConvertAll(sources, source => source.In(row).ToArray()));
                }
            }

            chunk.Release();
        }
    }

    public string FileName { get; }

    public Field[] Fields { get; }

    /// <summary>The table's data, if it has the columns that a join needs.</summary>
    public static Body? BodyOf(TableHead head, Layout layout) =>
        head.HeaderRows.Where(row => head.HeaderAt(row).Has(Needed(layout))).Select(head.Under).FirstOrDefault();

    /// <summary>A parcel's values, in the order of <see cref="Fields"/>. Null where it has no row, or rows that disagree.</summary>
    public byte[][]? Find(PropertyId parcel) => byParcel.GetValueOrDefault(Key(parcel));

    /// <summary>The headers that the second file must have. Publishers drop columns, so a built-in layout insists on few.</summary>
    public static IEnumerable<string> Needed(Layout layout) => layout.Join!.On.Concat(
        layout.Join.Columns.Where(column => !layout.IsBuiltIn || column.Key.IsKnownIn(Edition.First)).SelectMany(column => column.Value));

    private static long Key(PropertyId parcel) => ParcelSpelling.GroupedKey(parcel, out _);

    private void Add(long key, byte[][] values)
    {
        if (byParcel.TryAdd(key, values) || byParcel[key] is not { } known)
        {
            return;
        }

        // The buildings on one parcel may differ in age, which is then unknown, and still agree on the rest.
        foreach (int at in Arrays.Where(values.Length, at => !known[at].AsSpan().SequenceEqual(values[at])))
        {
            known[at] = [];
            byParcel[key] = Fields[at].IsKnownIn(Edition.First) ? null : byParcel[key];
        }
    }
}
