using System.Collections.Immutable;
using System.Globalization;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Results;

/// <summary>One of the files that a command or a release gives. It is written straight to its stream, as it may be large.</summary>
internal sealed record ResultFile(string Name, Action<TextWriter> Write)
{
    public static ResultFile Of(string name, string text) => new(name, writer => writer.Write(text));

    public string Text()
    {
        using var writer = new StringWriter();
        Write(writer);
        return writer.ToString();
    }
}

/// <summary>A table of results, declared once by its columns. It is written as CSV, or laid out for a terminal.</summary>
/// <param name="Name">The name of its file, without the extension.</param>
internal sealed record ResultTable<T>(string Name)
{
    public string FileName => Name + ".csv";

    public string Header => string.Join(',', Columns.Select(column => column.Name));

    private ImmutableArray<Column> Columns { get; init; } = [];

    /// <summary>A column of text that may come from a user. It is quoted where it must be, and never runs as a formula.</summary>
    public ResultTable<T> Text(string name, Func<T, object?> cell) => With(new(name, row => cell(row)?.ToString(), IsText: true));

    /// <summary>A column of enum members, as options and JSON spell them.</summary>
    public ResultTable<T> Choice<TChoice>(string name, Func<T, TChoice?> cell) where TChoice : struct, Enum =>
        Text(name, row => cell(row) is { } choice ? Core.Names.Name(choice) : null);

    /// <inheritdoc cref="Choice{TChoice}(string, Func{T, TChoice?})"/>
    public ResultTable<T> Choice<TChoice>(string name, Func<T, TChoice> cell) where TChoice : struct, Enum =>
        Text(name, row => Core.Names.Name(cell(row)));

    public ResultTable<T> Date(string name, Func<T, DateOnly?> cell) => Text(name, row => $"{cell(row):O}");

    public ResultTable<T> Time(string name, Func<T, DateTimeOffset> cell) =>
        Text(name, row => cell(row).ToString("yyyy-MM-dd'T'HH:mm:sszzz", CultureInfo.InvariantCulture));

    public ResultTable<T> Flag(string name, Func<T, bool> cell) => Text(name, row => cell(row) ? "true" : "false");

    /// <summary>A column of numbers with six decimals.</summary>
    public ResultTable<T> Number(string name, Func<T, double?> cell) => With(new(name, row => Csv.Number(cell(row))) { Number = cell });

    /// <summary>A column of numbers that are rounded to whole units, as money is.</summary>
    public ResultTable<T> Whole(string name, Func<T, double?> cell) => With(new(name, row => $"{cell(row):F0}"));

    /// <summary>A column of counts, periods or prices, each of which is written as it is.</summary>
    public ResultTable<T> Plain(string name, Func<T, object?> cell) => With(new(name, row => cell(row)?.ToString()));

    public ResultFile Of(IEnumerable<T> rows) => new(FileName, writer => Write(writer, rows));

    public void Write(TextWriter writer, IEnumerable<T> rows)
    {
        writer.Write(Header + "\n");
        foreach (var row in rows)
        {
            WriteRow(writer, row);
        }
    }

    public void WriteRow(TextWriter writer, T row)
    {
        Span<char> room = stackalloc char[SixDecimals.Room];
        for (int i = 0; i < Columns.Length; i++)
        {
            var column = Columns[i];
            writer.Write(column.Number is { } number ? number(row) is { } value ? SixDecimals.Of(value, room) : []
                : column.IsText ? Csv.Text(column.Cell(row)) : column.Cell(row));
            writer.Write(i == Columns.Length - 1 ? '\n' : ',');
        }
    }

    /// <summary>The header and the rows as lines, with text to the left of its column and numbers to the right.</summary>
    public IEnumerable<string> Aligned(IReadOnlyList<T> rows)
    {
        var columns = Columns.Select(column =>
        {
            string[] cells = [column.Name, .. rows.Select(row => column.Cell(row) ?? "")];
            int width = cells.Max(cell => cell.Length);
            bool toLeft = column.IsText && cells.Skip(1).Any(cell => cell.Length > 0);
            return Array.ConvertAll(cells, cell => toLeft ? cell.PadRight(width) : cell.PadLeft(width));
        }).ToList();
        return Enumerable.Range(0, rows.Count + 1).Select(line => string.Join("  ", columns.Select(cells => cells[line])).TrimEnd());
    }

    private ResultTable<T> With(Column column) => this with { Columns = Columns.Add(column) };

    private sealed record Column(string Name, Func<T, string?> Cell, bool IsText = false)
    {
        /// <summary>For a column of numbers, which is then written without a string for each.</summary>
        public Func<T, double?>? Number { get; init; }
    }
}
