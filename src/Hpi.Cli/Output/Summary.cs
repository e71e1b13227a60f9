using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Screening;
using Hpi.Formats.Deeds;
using Hpi.Formats.Results;
using Hpi.Pipeline.Records;

namespace Hpi.Cli.Output;

/// <summary>The lines that tell a person what a command did.</summary>
internal static class Summary
{
    public static string Deeds(ScreeningCounts counts, long rejected)
    {
        long kept = counts.Deeds.GetValueOrDefault(Fate.Kept);
        string reasons = Reasons(counts.Deeds, Fate.Kept, out long excluded);
        return $"{kept + excluded + rejected:N0} rows: {kept:N0} kept, {excluded:N0} excluded{reasons}, {rejected:N0} rejected.";
    }

    public static string Pairs(ScreeningCounts counts)
    {
        string reasons = Reasons(counts.Pairs, PairFate.Used, out long dropped);
        return $"{counts.Pairs.GetValueOrDefault(PairFate.Used):N0} pairs; {dropped:N0} more dropped{reasons}.";
    }

    /// <summary>Writes a table to the folder or, where there is none, prints it.</summary>
    public static void Deliver(this Terminal terminal, ResultFile table, OutputFolder? folder)
    {
        folder?.Write(table);
        if (folder is null)
        {
            table.Write(terminal.Out);
        }
    }

    public static void ChangedSettings(this Terminal terminal, IEnumerable<Change> changes) =>
        terminal.Notices(changes.Select(change => $"Recorded in the audit log: the setting {change}."), "hpi committee log has all", 10);

    public static void Rejections(this Terminal terminal, IReadOnlyList<RejectedRow> rows, string whereAllAre) =>
        terminal.Notices(rows.Select(row => row.Notice()), whereAllAre, most: 5);

    private static string Reasons<T>(IReadOnlyDictionary<T, long> counts, T except, out long total) where T : struct, Enum
    {
        (var reasons, total) = (new List<string>(), 0);
        foreach (var fate in Enum.GetValues<T>())
        {
            if (!fate.Equals(except) && counts.TryGetValue(fate, out long count))
            {
                reasons.Add($"{count:N0} {fate.Name()}");
                total += count;
            }
        }

        return reasons.Count == 0 ? "" : $" ({string.Join(", ", reasons)})";
    }
}
