using System.Text;
using Hpi.Core;

namespace Hpi.Formats.Tables;

/// <summary>Finds the tables in a file. The kind of file is detected from its first bytes, as extensions are often wrong.</summary>
internal static class Containers
{
    private const int DeepestNesting = 3;

    /// <param name="encoding">The encoding of text with no byte order mark, where it is neither UTF-8 nor Windows-1252.</param>
    public static IEnumerable<Table> Tables(
        InputFile file, ReadLimits limits, Encoding? encoding = null, Edition edition = Edition.Second) =>
        Tables(file, new Reading(limits, encoding, edition), 0);

    /// <summary>Calls a library that reads a binary format, and reports whatever it throws at a damaged file as one error.</summary>
    public static T Guarded<T>(string name, string kind, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not (InputException or UnauthorizedAccessException) && MayBeDamage(error))
        {
            throw Damaged(name, kind, error);
        }
    }

    /// <summary>False for a cancellation or a failure of the storage, even one that a library has wrapped in its own error.</summary>
    public static bool MayBeDamage(Exception error) =>
        error is not (OperationCanceledException or SourceException) && (error.InnerException is not { } inner || MayBeDamage(inner));

    public static InputException Damaged(string name, string kind, Exception? cause = null) => new(
        "unreadable-file", $"{name}: this {kind} is damaged, cut short or locked by a password.",
        "Download it again, or save it as CSV.", cause);

    private static IEnumerable<Table> Tables(InputFile file, Reading reading, int depth)
    {
        var limits = reading.Limits;
        if (depth > DeepestNesting)
        {
            throw new InputException(
                "over-limit", $"{file.Name}: archives are nested more than {DeepestNesting} deep.", "Unpack them first.");
        }

        var head = Head(file);
        return head switch
        {
            [0x1F, 0x8B, ..] => Tables(Archives.Gunzipped(file, limits), reading, depth + 1),
            [(byte)'P', (byte)'K', 3 or 5, 4 or 6, ..] => Zipped(Archives.Seekable(file), reading, depth),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => Workbook.Sheets(Archives.Seekable(file), limits),
            [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < 32, ..] => [ParquetTable.Of(Archives.Seekable(file), limits)],
            _ when ForeignFormat.Of(head) is var (kind, remedy) =>
                [Refused(file, new Notice("not-a-table", $"this is {kind}, which hpi does not read.", remedy))],
            _ => [Text(file, reading, head)],
        };
    }

    private static IEnumerable<Table> Zipped(InputFile file, Reading reading, int depth)
    {
        var limits = reading.Limits;
        var entries = Guarded(file.Name, "zip file or workbook", () => Archives.Entries(file, limits));
        bool Holds(string entry) => entries.Any(found => found.Name.EndsWith(entry, StringComparison.OrdinalIgnoreCase));
        return Holds("xl/workbook.xml") || Holds("xl/workbook.bin")
            ? Workbook.Sheets(reading.Edition == Edition.First ? file : DateSystem.InDigits(Archives.CheckedWorkbook(file)), limits)
            : Holds("[Content_Types].xml") || Holds("META-INF/manifest.xml") ? [NotATable(file, "an OpenDocument, Word or like file")]
            : entries.Count == 0
                ? throw new InputException("empty-file", $"{file.Name}: the archive holds no files.", "Download it again.")
            : entries.SelectMany(entry => Tables(entry, reading, depth + 1));
    }

    private static Table Text(InputFile file, Reading reading, byte[] head)
    {
        var encoding = Utf8Text.WideEncoding(head) ?? (head is [0xEF, 0xBB, 0xBF, ..] ? null : reading.Encoding);
        var utf8 = encoding is null
            ? file
            : file with { Open = () => Encoding.CreateTranscodingStream(file.Open(), encoding, Encoding.UTF8) };
        if (reading.WithJson && JsonTable.Starts(encoding is null ? head : Head(utf8)))
        {
            return JsonTable.Of(utf8, reading.Limits);
        }

        string? kind = Utf8Text.Trim(head) switch
        {
            [(byte)'%', (byte)'P', (byte)'D', (byte)'F', ..] => "a PDF",
            [(byte)'<', (byte)'!' or (byte)'?' or (byte)'h' or (byte)'H' or (byte)'t', ..] => "a web page or XML (a failed download?)",
            [(byte)'{' or (byte)'[', (byte)'"' or (byte)'{' or (byte)'\n' or (byte)'\r', ..] => "JSON",
            [(byte)'`' or (byte)'/', ..] and var text when reading.WithJson && JsonTable.Starts(text[(text.IndexOf((byte)'\n') + 1)..]) =>
                "JSON under a line that must be deleted",
            _ => Array.FindAll(head, next => next <= 8).Length > head.Length / 100 ? "binary data of a kind that hpi does not know" : null,
        };
        return kind is null || encoding is not null
            ? new Table(file.Name, utf8.Open, IsTyped: false, reading.Limits)
            : NotATable(file, kind);
    }

    private static Table NotATable(InputFile file, string kind) => Refused(file, new Notice(
        "not-a-table", $"this is {kind}, not a table.", "Give delimited text, xls, xlsx or Parquet, or a gzip or zip of those."));

    private static Table Refused(InputFile file, Notice cause) => Table.Refused(file.Name, new InputException(cause.About(file.Name)));

    private static byte[] Head(InputFile file)
    {
        using var stream = file.Open();
        var head = new byte[4096];
        return head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
    }

    private sealed record Reading(ReadLimits Limits, Encoding? Encoding, Edition Edition)
    {
        /// <summary>The first edition refuses JSON.</summary>
        public bool WithJson => Edition != Edition.First;
    }
}
