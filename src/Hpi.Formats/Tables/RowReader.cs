using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Hpi.Formats.Tables;

/// <summary>Steps through the rows of a chunk. Cells are spans of the chunk's own bytes, so a row allocates nothing.</summary>
internal sealed class RowReader(Chunk chunk, Dialect dialect, Table table)
{
    private readonly Chunk chunk = chunk;
    private readonly byte[] bytes = chunk.Bytes;
    private readonly int end = chunk.End;
    private (int Start, int End)[] cells = new (int, int)[64];
    private int position = chunk.Start;
    private int nextLine = chunk.FirstLine;
    private int recordEnd;

    /// <summary>The line on which the row starts.</summary>
    public int Line { get; private set; }

    public int Count { get; private set; }

    /// <summary>Where the row starts in the chunk's bytes.</summary>
    public int Start { get; private set; }

    public ReadOnlySpan<byte> Record => bytes.AsSpan(Start..recordEnd);

    /// <summary>The rows not yet stepped through.</summary>
    public Chunk Rest => chunk with { Start = position, FirstLine = nextLine };

    public bool IsBlank
    {
        get
        {
            for (int cell = 0; cell < Count; cell++)
            {
                if (!this[cell].IsEmpty)
                {
                    return false;
                }
            }

            return true;
        }
    }

    /// <summary>A cell, less its quotes and padding; empty where the row has none. A doubled quote inside it stays doubled.</summary>
    public ReadOnlySpan<byte> this[int cell]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            if ((uint)cell >= (uint)Count)
            {
                return [];
            }

            var (from, to) = cells[cell];
            var text = new ReadOnlySpan<byte>(bytes, from, to - from);
            return text.IsEmpty || ((sbyte)text[0] > ' ' && (sbyte)text[^1] > ' ') ? text : Utf8Text.Trim(text);
        }
    }

    /// <summary>Passes over whole lines that the caller has read from <see cref="Rest"/>.</summary>
    public void SkipTo(int start, int line) => (position, nextLine) = (start, line);

    public string[] Texts() => [.. Enumerable.Range(0, Count).Select(Text)];

    /// <summary>A cell as text, in which a doubled quote is one.</summary>
    public string Text(int cell)
    {
        string text = Utf8Text.Decode(this[cell]);
        bool isQuoted = cell < Count && cells[cell].Start > Start && bytes[cells[cell].Start - 1] == '"';
        return isQuoted ? text.Replace("\"\"", "\"", StringComparison.Ordinal) : text;
    }

    /// <summary>The row as it stands in the file, or for typed cells, joined by commas.</summary>
    public override string ToString() => Encoding.UTF8.GetString(Record).Replace((char)Dialect.CellBreak, ',');

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool MoveNext()
    {
        if (position >= end)
        {
            return false;
        }

        Start = position;
        Line = nextLine++;
        if (!SplitPlain())
        {
            SplitQuoted();
        }

        if (recordEnd - Start > table.Limits.MaxLineBytes)
        {
            throw table.Limits.LineTooLong(table.Name, Line);
        }

        position = recordEnd + (bytes[recordEnd] == '\r' && bytes[recordEnd + 1] == '\n' ? 2 : 1);
        return true;
    }

    /// <summary>
    /// The fast way to split a row, 32 bytes at a time. It returns false at any quote that does more than enclose a whole cell.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool SplitPlain()
    {
        byte delimiter = dialect.Delimiter;
        var delimiters = Vector256.Create(delimiter);
        var quotes = Vector256.Create(dialect.HasQuotes ? (byte)'"' : delimiter);
        int cellStart = position, closed = -1;
        bool isInQuotes = false;
        Count = 0;
        for (int block = position; ; block += Vector256<byte>.Count)
        {
            var text = Vector256.Create(bytes, block);
            var ends = Vector256.Equals(text, Vector256.Create((byte)'\n')) | Vector256.Equals(text, Vector256.Create((byte)'\r'));
            uint marks = (Vector256.Equals(text, delimiters) | Vector256.Equals(text, quotes) | ends).ExtractMostSignificantBits();
            for (; marks != 0; marks &= marks - 1)
            {
                int at = block + BitOperations.TrailingZeroCount(marks);
                byte mark = bytes[at];
                if (mark == '"')
                {
                    if (!isInQuotes && at != cellStart)
                    {
                        return false;
                    }

                    closed = isInQuotes ? at : closed;
                    isInQuotes = !isInQuotes;
                }
                else if (!isInQuotes || mark != delimiter)
                {
                    bool wasQuoted = closed > cellStart;
                    if (isInQuotes || (wasQuoted && closed != at - 1))
                    {
                        return false;
                    }

                    Add(wasQuoted ? cellStart + 1 : cellStart, wasQuoted ? closed : at);
                    cellStart = at + 1;
                    if (mark != delimiter)
                    {
                        recordEnd = at;
                        return true;
                    }
                }
            }
        }
    }

    private void SplitQuoted()
    {
        recordEnd = position + dialect.RecordLength(bytes.AsSpan(position..end));
        nextLine += Dialect.CountLines(Record, out _);
        Count = 0;
        for (int at = position; at <= recordEnd;)
        {
            int next = dialect.FirstCell(bytes.AsSpan(at..recordEnd), out int from, out int to);
            Add(at + from, at + to);
            at += next + 1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(int from, int to)
    {
        if (Count == cells.Length)
        {
            table.Limits.CheckColumns(table.Name, Line, Count + 1);
            Array.Resize(ref cells, Math.Min(Count * 2, table.Limits.MaxColumns));
        }

        cells[Count++] = (from, to);
    }
}
