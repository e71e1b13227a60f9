using System.Buffers;
using System.Runtime.CompilerServices;
using System.Text;
using Hpi.Formats.Deeds.Values;
using Hpi.Formats.Layouts;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Deeds;

/// <summary>Reads one field of each row from a cell, from several cells joined, or from a set value. It is not thread-safe.</summary>
internal sealed class FieldSource(Field field, int[] columns)
{
    private readonly int only = columns.Length == 1 ? columns[0] : -1;
    private readonly ArrayBufferWriter<byte> joined = new();

    /// <summary>The value where there are no columns: a layout's constant, or what a join found for this row.</summary>
    public byte[] Value { get; set; } = [];

    /// <summary>Null where rows do not have the field.</summary>
    public static FieldSource? Of(Binding binding, Field field) => !binding.Has(field)
        ? null
        : new(field, binding.ColumnsOf(field) ?? [])
        {
            Value = Encoding.UTF8.GetBytes(binding.Layout.Constants.GetValueOrDefault(field, "")),
        };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<byte> In(RowReader row) => only >= 0 ? row[only] : columns.Length == 0 ? Value : Joined(row);

    /// <summary>The same as text for people, with a quote that the file doubles given once.</summary>
    public string Written(RowReader row) => only >= 0 ? row.Text(only) : Encoding.UTF8.GetString(In(row));

    /// <summary>
    /// Joins the cells with a separator, so that block 1, lot 23 differs from block 12, lot 3. The result is empty where every cell is
    /// missing.
    /// </summary>
    private ReadOnlySpan<byte> Joined(RowReader row)
    {
        bool isKey = field is Field.ParcelId or Field.DocumentId, isMissing = true;
        byte separator = (byte)(isKey || field == Field.SaleDate ? '-' : field is Field.Buyer or Field.Seller ? '&'
            : field.IsCoded() || field is Field.County or Field.CountyFips ? CodeTable.Separator : ' ');
        joined.ResetWrittenCount();
        foreach (int column in columns)
        {
            var cell = CellText.WithoutPointZero(CellText.EmptyIfMissing(row[column]));
            isMissing &= cell.IsEmpty;
            joined.Write(cell.IsEmpty && isKey ? "0"u8 : cell);
            joined.Write([separator]);
        }

        return isMissing ? [] : joined.WrittenSpan[..^1].Trim((byte)' ');
    }
}
