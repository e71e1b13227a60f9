using System.CommandLine;
using Hpi.Cli.Options;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Formats;
using Hpi.Formats.Deeds;
using Hpi.Formats.Series;
using Hpi.Pipeline.Indexing;
using Hpi.Pipeline.Ingesting;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Storage;

namespace Hpi.Cli.Commands;

/// <summary><c>hpi ingest</c>: adds files to a store.</summary>
internal static class IngestCommand
{
    private const string Reason = "hpi ingest";
    private const int MostCauses = 25;

    public static Command Create(Terminal terminal)
    {
        var files = Declare.Files("Deed files, or FHFA's index files. A folder gives all of its files, named by their paths within it.");
        var (store, actor, reading) = (StoreOption.Create(), ActorOption.Create(), new ReadingOptions());
        var forget = Declare.Flag("--forget-options", "Read by these options alone, and not also by those that a file had before.");
        var reference = Declare.Flag("--reference", "The files are not deeds: FHFA's indices, drivers, scenarios, or a settings.json.");
        var name = Declare.Text("--name", "NAME", "The name under which the store keeps what is piped in.");
        var command = CommandHelp.Create("ingest", "Adds files to a store. A known file name replaces its earlier version.",
            "hpi ingest king-2016.csv --county 53033 --store store")
            .With(files, store, reference, forget, name, actor);
        reading.AddTo(command);
        command.SetAction(async parsed =>
        {
            string[] paths = parsed.GetRequiredValue(files);
            bool isPiped = paths.Contains(Invocation.StandardInput);
            InputException.Unless(isPiped == (parsed.GetValue(name) is not null) && (!isPiped || paths.Length == 1), "conflicting-settings",
                "A store knows each file by its name, so - and --name go together.", "Pipe in one file, and name it.");
            var inputs = isPiped ? [parsed.Files(paths)[0] with { Name = parsed.Given(name) }] : Named(paths);
            var options = reading.From(parsed, terminal);
            var order = new Order(parsed.GetValue(reference) ? null : options, parsed.GetValue(forget), parsed.Actor(actor));
            await Run(await StoreOption.OpenOrCreate(parsed.Given(store)), inputs, order, terminal);
        });
        return command;
    }

    /// <summary>Each file under the name that the store knows it by, which does not depend on where its folder is.</summary>
    private static List<InputFile> Named(string[] paths)
    {
        var files = paths.SelectMany(path => InputFile.At([path]).Select(file =>
            (Path: file.Name,
                Name: Directory.Exists(path) ? Path.GetRelativePath(path, file.Name).Replace('\\', '/') : Path.GetFileName(file.Name))))
            .DistinctBy(file => Path.GetFullPath(file.Path)).ToList();
        if (files.GroupBy(file => file.Name).FirstOrDefault(same => same.Count() > 1) is { } clash)
        {
            throw new InputException("name-clash",
                $"{string.Join(" and ", clash.Take(2).Select(file => file.Path))} would both be stored as {clash.Key}, so one would " +
                "replace the other.",
                "Rename one, or ingest the folder that holds both.");
        }

        return [.. files.Select(file => InputFile.OnDisk(file.Path) with { Name = file.Name })];
    }

    private static async Task Run(FolderStore store, List<InputFile> files, Order order, Terminal terminal)
    {
        foreach (var note in files.Where(file => files.Count > 1 && file.IsNote).ToList())
        {
            terminal.Notice(DeedFiles.Skipped.About(note.Name));
            files.Remove(note);
        }

        var (ingest, references) = (new Ingest(store, terminal.Cancellation), new References(store));
        await ingest.CheckNames(files.ConvertAll(file => file.Name));
        var before = await files.MapAsync(file => ingest.Status(file.Name));
        var (log, options) = (new ChangeLog(store, terminal.Clock), order.Options);

        // Edits by hand are recorded before a new settings.json can replace them.
        terminal.ChangedSettings(await log.EditedSettings(order.Actor));
        int started = 0;
        var added = await files.MapAsync(async file =>
        {
            terminal.Progress($"Reading file {Interlocked.Increment(ref started)} of {files.Count}: {file.Name}");
            if (options is null || SeriesReader.StartsLikeFhfa(file))
            {
                return await references.Add(file);
            }

            await (order.ForgetOptions ? ingest.Add(file, options) : ingest.AddAsBefore(file, options));
            return null;
        }, Environment.ProcessorCount);

        await log.Files(files.Select(file => file.Name), Reason, order.Actor);
        terminal.ChangedSettings(await log.Settings(Reason, order.Actor));

        // Statuses are read last: a file that waited for its layout's table was read again if the table was among the others.
        var outcomes = await files.Index().ToList().MapAsync(async file =>
            added[file.Index] is { } reference
                ? IngestOutcome.Of(reference, isDeclared: options is null)
                : await IngestOutcome.Of(store, file.Item.Name, before[file.Index], await ingest.Status(file.Item.Name), options));
        outcomes = await IngestOutcome.Beside(ingest, outcomes);
        var shared = Notice.OfFiles(
            files.Zip(outcomes).SelectMany(one => one.Second.Notices, (one, notice) => KeyValuePair.Create(one.First.Name, notice)));
        terminal.Notices(
            outcomes.Where(outcome => !outcome.Refused).SelectMany(outcome => outcome.Lines).Concat(shared),
            "hpi files lists every file", most: 60);
        var refused = outcomes.Where(outcome => outcome.Refused).ToList();
        var causes = refused.SelectMany(outcome => outcome.Lines).ToList();
        causes.Take(MostCauses).ToList().ForEach(cause => terminal.Fault($"{cause}"));
        if (causes.Count > MostCauses)
        {
            terminal.Fault($"… and {causes.Count - MostCauses:N0} more; hpi files lists every cause.");
        }

        InputException.Unless(refused.Count == 0, "rejected-file",
            files.Count == 1 ? "The file was not taken in." : $"{refused.Count} of {files.Count} files were not taken in. The others were.",
            null);
        if (files.Count > 1)
        {
            terminal.Notice($"Took {files.Count:N0} files into {store.Root}.");
        }
    }

    /// <param name="Options">Null for reference files.</param>
    private sealed record Order(ReadOptions? Options, bool ForgetOptions, string? Actor);
}
