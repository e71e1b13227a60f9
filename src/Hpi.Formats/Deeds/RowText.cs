using System.Buffers;
using Hpi.Formats.Deeds.Values;
using Hpi.Formats.Layouts;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Deeds;

/// <summary>
/// What a row says besides its date and price, spelled so that it stays the same when a spreadsheet or a data frame saves the file again.
/// It is not thread-safe.
/// </summary>
internal sealed class RowText(Binding binding)
{
    private readonly int[] parsed = [.. binding.ColumnsOf(Field.SaleDate) ?? [], .. binding.ColumnsOf(Field.Price) ?? []];
    private readonly ArrayBufferWriter<byte> text = new();

    public ReadOnlySpan<byte> Of(RowReader row)
    {
        text.ResetWrittenCount();
        for (int cell = 0; cell < row.Count; cell++)
        {
            text.Write(parsed.AsSpan().Contains(cell) ? [] : CellText.WithoutPointZero(row[cell]));
            text.Write(","u8);
        }

        return text.WrittenSpan;
    }
}
