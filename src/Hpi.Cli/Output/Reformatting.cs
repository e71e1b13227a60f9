using System.Text;
using Hpi.Core;
using Hpi.Formats.Results;

namespace Hpi.Cli.Output;

/// <summary>
/// Gives a command's tables in another format. Commands only ever write CSV: this catches it, and converts it at the end.
/// </summary>
internal sealed class Reformatting : IDisposable
{
    private readonly TableFormat format;
    private readonly Terminal terminal;
    private readonly TextWriter original;
    private readonly string caught;
    private readonly StreamWriter catcher;

    /// <param name="hasFolder">Whether the command writes its tables to a folder.</param>
    public Reformatting(TableFormat format, Terminal terminal, bool hasFolder)
    {
        InputException.Unless(format != TableFormat.Parquet || hasFolder || terminal.Pipe is not null,
            "conflicting-settings", "Parquet is not text, so it is not printed on a terminal.", "Redirect it to a file or a pipe.");
        (this.format, this.terminal, original, caught) = (format, terminal, terminal.Out, Path.GetTempFileName());
        terminal.Out = catcher = new StreamWriter(caught);
    }

    /// <summary>Writes a twin of each table of some folders or, where there are none, prints the table that was caught.</summary>
    public async Task Deliver(IReadOnlyList<OutputFolder> folders)
    {
        await catcher.DisposeAsync();
        foreach (var folder in folders.Where(folder => folder.Tables().Length > 0))
        {
            // A command's own JSON of the same name stays.
            var (root, lines) = (folder.PathOf(""), new List<string>());
            foreach (string path in folder.Tables().Where(path => !File.Exists(Path.ChangeExtension(path, format.Name()))))
            {
                string twin = Path.ChangeExtension(path, format.Name());
                await using (var file = File.Create(twin))
                {
                    await Convert(path, file);
                }

                lines.Add(EarlierResults.TwinLine(root, Path.GetRelativePath(root, twin)));
            }

            // Another command's twins in the folder stay listed, so that they too are removed once they are out of date.
            await File.WriteAllLinesAsync(
                folder.PathOf(EarlierResults.TwinsFile), lines.Union(EarlierResults.TwinLinesIn(folder.FinalPathOf(""))));
        }

        // What a command prints beside a folder is for people, and a manifest is JSON already.
        using var text = File.OpenText(caught);
        if (folders.Count > 0 || text.Peek() is -1 or '{')
        {
            await original.WriteAsync(await text.ReadToEndAsync());
        }
        else if (terminal.Pipe is { } pipe)
        {
            await Convert(caught, pipe);
        }
        else
        {
            using var json = new MemoryStream();
            await Convert(caught, json);
            await original.WriteAsync(Encoding.UTF8.GetString(json.ToArray()));
        }
    }

    public void Dispose()
    {
        terminal.Out = original;
        catcher.Dispose();
        File.Delete(caught);
    }

    private Task Convert(string path, Stream output) => new OwnTable(() => File.OpenText(path)).WriteAs(format, output);
}
