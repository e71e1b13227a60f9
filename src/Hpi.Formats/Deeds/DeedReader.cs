using Hpi.Core;
using Hpi.Formats.Layouts;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Deeds;

/// <summary>Turns a deed file into normalized deeds, a block at a time.</summary>
internal sealed class DeedReader(InputFile file, ReadOptions options, Companions companions)
{
    private readonly Layout? chosen = LayoutOf(options);
    private readonly List<TableReader> tables = [];
    private readonly List<InputException> skipped = [];
    private bool holdsLookup;

    /// <summary>Whether a table with too many unreadable rows is still reported on, and left to the caller to refuse.</summary>
    public bool IsInspecting { get; init; }

    /// <summary>How each table that held deeds was read.</summary>
    public IReadOnlyList<TableReader> Tables => tables;

    /// <summary>Throws <see cref="InputException"/> to refuse the file whole, and the sink must then drop what it was given.</summary>
    /// <param name="companions">The other files, among which a layout's join table is looked for.</param>
    public static ReadReport Read(
        InputFile file, ReadOptions options, IDeedSink sink, IReadOnlyList<InputFile> companions,
        CancellationToken cancellation = default) =>
        new DeedReader(file, options, new Companions(companions)).Read(sink, cancellation);

    /// <summary>Throws where the options are at fault, so that the mistake is not blamed on a file.</summary>
    public static void Check(ReadOptions options)
    {
        _ = options.ApplyTo(LayoutOf(options) ?? Layout.Detected).Encoding is { } encoding ? Utf8Text.Named(encoding) : null;
        _ = options.NameRules is null ? null : Parties.NameRules.With(options.NameRules);
    }

    public ReadReport Read(IDeedSink sink, CancellationToken cancellation = default)
    {
        foreach (var table in TablesOf(file))
        {
            cancellation.ThrowIfCancellationRequested();
            if (Bind(table) is { } binding)
            {
                tables.Add(ReadTable(binding, sink, cancellation));
            }
        }

        if (tables.Count == 0 && !holdsLookup)
        {
            throw skipped.Count == 0
                ? new InputException(
                    "missing-sheet", $"{file.Name}: no sheet or entry is named \"{chosen?.Sheet}\".",
                    $"Correct \"sheet\" in {chosen?.File ?? "the layout"}.")
                : skipped.Find(cause => cause is MissingColumnException { HasNoDeedColumn: false }) ?? skipped[0];
        }

        long rejected = tables.Sum(table => table.Rejected);
        string layout = tables.FirstOrDefault()?.Plan.Binding.Layout.Name ?? "lookup";
        var notices = tables.SelectMany(Notices).Concat(skipped.Select(cause => Skipped(cause.Notice)));
        return new ReadReport(layout, tables.Sum(table => table.Tally.Deeds) + rejected, rejected, [.. notices])
        {
            IsLookup = tables.Count == 0,
            MayHaveFeatures = tables.Exists(table => FeaturePlan.ArePromising(table.Plan.Binding)),
            InNeighborhoods = tables.Sum(table => table.Tally.InNeighborhoods),
            OtherRecords = tables.Sum(table => table.Tally.OtherRecords),
            IsYearOnly = tables.Exists(table => table.Plan.Binding.IsYearOnly),
            Joined = tables.Select(table => table.Plan.Lookup?.FileName).FirstOrDefault(name => name is not null && name != file.Name),
        };
    }

    private static Layout? LayoutOf(ReadOptions options) => options.Layout switch
    {
        null or "auto" => null,
        var name when BuiltInLayouts.Has(name) => BuiltInLayouts.Named(name),
        var json => LayoutJson.Parse(json, options.LayoutFile ?? "The layout") with { File = options.LayoutFile },
    };

    private IEnumerable<Notice> Notices(TableReader table) =>
        TableNotices.Of(table).Select(notice => tables.Count > 1 ? notice.About(NameInFile(table.Plan.Binding.Body.Table.Name)) : notice);

    /// <param name="refusal">Why a table holds no deeds. Its subject is the table's name.</param>
    private Notice Skipped(Notice refusal) =>
        new("skipped-table", $"skipped {NameInFile(refusal.Subject ?? "")}: {refusal.Cause}", refusal.Remedy);

    /// <summary>The sheet or entry that a table is: <c>sheet Notes</c> for the table <c>sales.xlsx, sheet Notes</c>.</summary>
    private string NameInFile(string table) =>
        table.StartsWith(file.Name, StringComparison.Ordinal) ? table[file.Name.Length..].TrimStart('/', ',', ' ') : table;

    private IEnumerable<Table> TablesOf(InputFile input) => Containers.Tables(
        input, options.Limits, (options.Encoding ?? chosen?.Encoding) is { } name ? Utf8Text.Named(name) : null, options.Edition);

    /// <summary>
    /// Where the conventions guessed for a table prove wrong, the sink starts again, and is given the earlier tables once more. Those are
    /// not looked for again, so a workbook is not converted twice.
    /// </summary>
    private TableReader ReadTable(Binding binding, IDeedSink sink, CancellationToken cancellation)
    {
        TableReader Anew(TablePlan plan, Conventions conventions) =>
            new(new TablePlan(plan.Binding, plan.Lookup, options), conventions, sink);
        var lookup = binding.Layout.Join is null ? null : companions.LookupFor(file, binding, TablesOf, cancellation);
        var reader = TableReader.Guessing(new TablePlan(binding, lookup, options), sink);
        while (reader.Read(cancellation) is var learned && learned != reader.Conventions)
        {
            sink.Restart();
            for (int earlier = 0; earlier < tables.Count; earlier++)
            {
                tables[earlier] = Anew(tables[earlier].Plan, tables[earlier].Conventions);
                tables[earlier].Read(cancellation);
            }

            reader = Anew(reader.Plan, learned);
        }

        if (!IsInspecting)
        {
            reader.CheckRejected();
        }

        return reader;
    }

    /// <summary>
    /// Null for a table that holds no deeds. A workbook's notes and an archive's read-me are no reason to refuse its other tables.
    /// </summary>
    private Binding? Bind(Table table)
    {
        if (table.Refusal is { } refusal)
        {
            skipped.Add(refusal);
            return null;
        }

        var head = new TableHead(chosen?.FixedWidth is { } columns && !table.IsTyped ? FixedWidth.Of(table, columns) : table);
        bool isChosen = chosen?.Sheet is not { } sheet || table.Name == file.Name
            || NameInFile(table.Name).Equals(sheet, StringComparison.OrdinalIgnoreCase)
            || NameInFile(table.Name).Equals($"sheet {sheet}", StringComparison.OrdinalIgnoreCase);
        try
        {
            return !isChosen || (head.IsEmpty && tables.Count > 0) ? null : HeaderSearch.Bind(head, chosen, options);
        }
        catch (MissingColumnException missing)
        {
            // Many files have the columns that a layout joins, so a lookup table must also have one of the publisher's own headers.
            if ((chosen is null ? BuiltInLayouts.All : [chosen]).Any(layout =>
                layout.Join is not null && Lookup.BodyOf(head, layout) is { } body && body.Header.Has(layout.Match.Take(1))))
            {
                holdsLookup = true;
            }
            else
            {
                skipped.Add(missing);
            }

            return null;
        }
    }
}
