using Hpi.Core;
using Hpi.Core.Deeds;

namespace Hpi.Formats.Deeds;

/// <summary>A row that could not be read.</summary>
/// <param name="Cause">What is wrong. It never quotes a name or an address, so it may be logged and served.</param>
/// <param name="Text">The row as it stands in the file, for <c>rejected.csv</c> only.</param>
internal sealed record RejectedRow(string File, int Line, string Cause, string Text)
{
    /// <summary>Whether the fault is in a further sale that the row holds, and not in its own.</summary>
    public bool IsOfPriorSale { get; init; }

    public Notice Notice() => new("bad-row", $"{File}, line {Line}: {Cause}");
}

/// <summary>Takes a file's rows as they are read, in the file's order and from one thread at a time.</summary>
internal interface IDeedSink
{
    /// <summary>Memory for the blocks, where the sink keeps them all.</summary>
    DeedArena? Arena => null;

    void Add(DeedBlock block);

    void Reject(RejectedRow row);

    /// <summary>Takes some rows' parcel ids as they were written, by line, where the options ask for them.</summary>
    void AddWrittenIds(string table, IReadOnlyDictionary<int, string> ids)
    {
    }

    /// <summary>Forgets this file's rows so far. A late row showed that a column has another format, so reading starts again.</summary>
    void Restart();
}

/// <summary>Keeps one file's rows in memory.</summary>
internal sealed class DeedCollector : IDeedSink
{
    public DeedArena Arena { get; } = new();

    public List<DeedBlock> Blocks { get; } = [];

    public List<RejectedRow> Rejected { get; } = [];

    /// <summary>Where to keep the ids as they were written, if they are wanted.</summary>
    public Dictionary<(string Table, int Line), string>? WrittenIds { get; init; }

    public void Add(DeedBlock block) => Blocks.Add(block);

    public void AddWrittenIds(string table, IReadOnlyDictionary<int, string> ids)
    {
        foreach (var (line, id) in ids)
        {
            WrittenIds?[(table, line)] = id;
        }
    }

    public void Reject(RejectedRow row) => Rejected.Add(row);

    public void Restart()
    {
        Blocks.Clear();
        Rejected.Clear();
    }
}
