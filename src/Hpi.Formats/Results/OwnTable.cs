using System.Globalization;
using System.Text;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Results;

/// <summary>
/// A CSV table that hpi wrote, read back with a type for each column. A release keeps its tables as CSV alone, so every other format is
/// made from that, and holds the very same digits.
/// </summary>
internal sealed class OwnTable
{
    // More digits than a double holds are an id.
    private const int MostDigits = 15;

    private readonly Func<TextReader> open;

    public OwnTable(Func<TextReader> open)
    {
        this.open = open;
        Header = Records().FirstOrDefault() ?? [];
        var seen = new ColumnKind?[Header.Length];
        foreach (string[] row in Rows())
        {
            for (int i = 0; i < seen.Length; i++)
            {
                seen[i] = row[i].Length == 0 || seen[i] == ColumnKind.Text ? seen[i] : Wider(seen[i], KindOf(row[i]));
            }
        }

        // A name may serve two tables, as change does, so cells that do not fit its kind decide.
        Kinds = [.. Header.Select(ColumnKinds.Of).Zip(seen, (named, kind) =>
            named is { } usual ? Wider(kind, usual) : kind ?? ColumnKind.Text)];
    }

    public string[] Header { get; }

    public ColumnKind[] Kinds { get; }

    /// <summary>Each has a cell for every column, without the apostrophe that guards a spreadsheet from a formula.</summary>
    public IEnumerable<string[]> Rows() => Records().Skip(1)
        .Select(row => row.Length == Header.Length ? row : [.. Header.Select((_, i) => row.ElementAtOrDefault(i) ?? "")]);

    private static ColumnKind KindOf(string cell)
    {
        var digits = cell.AsSpan(cell[0] == '-' ? 1 : 0);
        int point = digits.IndexOf('.');
        var whole = point < 0 ? digits : digits[..point];
        bool isPlain = whole is ['0'] or [not '0', ..] && whole.Length <= MostDigits && !whole.ContainsAnyExceptInRange('0', '9');
        return cell is "true" or "false" ? ColumnKind.Flag
            : !isPlain ? ColumnKind.Text
            : point < 0 ? ColumnKind.Integer
            : digits[(point + 1)..] is [>= '0' and <= '9', ..] && double.TryParse(cell, NumberStyles.Float, null, out double number)
                && double.IsFinite(number) && char.IsAsciiDigit(cell[^1]) ? ColumnKind.Number
            : ColumnKind.Text;
    }

    private static ColumnKind Wider(ColumnKind? one, ColumnKind other) => one is null || one == other ? other
        : one >= ColumnKind.Integer && other >= ColumnKind.Integer ? ColumnKind.Number
        : ColumnKind.Text;

    private IEnumerable<string[]> Records()
    {
        using var reader = open();
        var (cells, cell) = (new List<string>(), new StringBuilder());
        for (var (letter, isQuoted) = (reader.Read(), false); letter >= 0; letter = reader.Read())
        {
            if (letter == '"' && !(isQuoted && reader.Peek() == '"'))
            {
                isQuoted = !isQuoted;
            }
            else if (isQuoted || letter is not (',' or '\n'))
            {
                // Two quotes within a quoted cell stand for one.
                cell.Append((char)(letter == '"' ? reader.Read() : letter));
            }
            else
            {
                cells.Add(Csv.Unguarded(cell.ToString()));
                cell.Clear();
                if (letter == '\n')
                {
                    yield return [.. cells];
                    cells.Clear();
                }
            }
        }
    }
}
