namespace Hpi.Formats.Tables;

/// <param name="Line">The line or sheet row, from 1.</param>
/// <param name="Cells">Without their quotes and padding.</param>
internal sealed record TextRow(int Line, string[] Cells);

/// <summary>Any supported file as rows of strings, for tables small enough that a string per cell costs nothing.</summary>
internal static class TextTable
{
    /// <summary>Every row that is not blank, of every sheet or entry in turn. A workbook's dates come as ISO text.</summary>
    public static IEnumerable<TextRow> Rows(InputFile file) => Containers.Tables(file, ReadLimits.Default).SelectMany(Rows);

    private static IEnumerable<TextRow> Rows(Table table)
    {
        // JSON names its columns apart from its records, which are numbered from 1.
        if (table.Names is { } names)
        {
            yield return new TextRow(0, names);
        }

        var (sample, dialect) = table.Sample();
        foreach (var chunk in table.Chunks(dialect, sample.Start, 1))
        {
            for (var row = new RowReader(chunk, dialect, table); row.MoveNext();)
            {
                if (!row.IsBlank)
                {
                    yield return new TextRow(row.Line, row.Texts());
                }
            }

            chunk.Release();
        }
    }
}
