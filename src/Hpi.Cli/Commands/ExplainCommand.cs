using System.CommandLine;
using Hpi.Cli.Options;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Core.Geography;
using Hpi.Formats;
using Hpi.Formats.Results;
using Hpi.Pipeline.Explaining;
using Hpi.Pipeline.Indexing;
using Hpi.Pipeline.Storage;

namespace Hpi.Cli.Commands;

/// <summary><c>hpi explain</c>: what is behind a move, a revision or a parcel.</summary>
internal sealed class ExplainCommand(Terminal terminal)
{
    private const int DefaultTop = 10;
    private readonly Argument<string[]> files =
        new("FILE") { Description = "Deed files, in place of --store.", Arity = ArgumentArity.ZeroOrMore };
    private readonly Option<string?> series =
        Declare.Text("--series", "NAME", "The series whose move to explain. [default for files: all]");
    private readonly Option<string?> month = Declare.Text("--month", "PERIOD", "The period that the move ends in. [default: the last]");
    private readonly Option<string?> from =
        Declare.Text("--from", "PERIOD", "The period that the move starts in. [default: the one before]");
    private readonly Option<string?> parcel =
        Declare.Text("--parcel", "ID", "A parcel id or an address, in place of --series. In a store, add --county.");
    private readonly Option<string?> top =
        Declare.Text("--top", "N", $"The pairs and the changed properties to print. [default: {DefaultTop}]");
    private readonly Option<bool> json = Declare.Flag("--json", "Print JSON in place of tables.");
    private readonly Option<string?> format = Declare.Choice<TableFormat>(
        "--format", "Print only the contributions, or a parcel's deeds, for another program. With --out, each table gets a twin in it.");
    private readonly Option<string?> output = Declare.Out("explanation.json and each table in full, as CSV");
    private readonly SourceOptions source = new();

    public Command Create()
    {
        var command = CommandHelp.Create(
            "explain", "Shows the pairs behind a move, the deeds behind a revision, or what became of a parcel's deeds.",
            "hpi explain --store store --series seattle --month 2016-10")
            .With(files, series, month, from, parcel, top, json, format, output);
        source.AddTo(command);
        command.SetAction(parsed =>
        {
            InputException.Unless(!parsed.GetValue(json) || parsed.GetValue(format) is null || parsed.GetValue(output) is not null,
                "conflicting-settings", "--json prints the whole explanation, and --format one of its tables.", "Give only one.");
            return parsed.GetValue(parcel) is null ? Move(parsed) : Parcel(parsed);
        });
        return command;
    }

    private async Task Move(ParseResult parsed)
    {
        var question = new MoveQuestion(parsed.GetValue(series) ?? "", parsed.Period(month), parsed.Period(from));
        int count = parsed.Integer(top, least: 0) ?? DefaultTop;
        MoveExplanation move;
        if (await Store(parsed) is { } store)
        {
            InputException.Unless(question.Series.Length > 0,
                "missing-setting", "Name what to explain: --series NAME, or --parcel ID.", null);
            move = await new StoreExplainer(store, terminal.Cancellation).Move(await source.Release(parsed, store), question);
        }
        else
        {
            var request = source.Indexing.ForUnwritten(parsed, terminal);
            var run = Run(parsed, question.Series.Length > 0 ? request.For(question.Series) : request);
            string first = run.Series.Select(one => $"{one.Series.Name}").FirstOrDefault(AreaName.All);
            move = RunExplainer.Move(run, question.Series.Length > 0 ? question : question with { Series = first });
        }

        Save(parsed, move, ExplanationTables.Of(move));
        Print(parsed, move.Top(count), [ExplanationTables.Headline(move), .. move.Notes], ExplanationTables.Of(move.Top(count)));
    }

    private async Task Parcel(ParseResult parsed)
    {
        InputException.Unless((parsed.GetValue(series) ?? parsed.GetValue(month) ?? parsed.GetValue(from)) is null,
            "conflicting-settings", "--parcel shows all of a parcel's deeds and series.", "Leave out --series, --month and --from.");
        string id = parsed.Given(parcel);
        var found = await Store(parsed) is { } store
            ? await new StoreExplainer(store, terminal.Cancellation)
                .Parcel(source.NamesRelease(parsed) ? await source.Release(parsed, store) : null, id, parsed.GetValue<string?>("--county"))
            : RunExplainer.Parcel(Run(parsed, source.Indexing.ForUnwritten(parsed, terminal)), id);
        Save(parsed, found, ExplanationTables.Of(found));
        Print(parsed, found, found.Notes, ExplanationTables.Of(found));
    }

    private async Task<FolderStore?> Store(ParseResult parsed)
    {
        var store = await source.Store(parsed);
        InputException.Unless(store is null == parsed.GetValue(files) is { Length: > 0 },
            "conflicting-settings", "Name either deed files or --store DIR.", null);
        return store;
    }

    private IndexRun Run(ParseResult parsed, IndexRequest request)
    {
        InputException.Unless(request.Families.Count <= 1,
            "conflicting-settings", "Each family has its own pairs.", "Give one --family at a time.");
        var options = source.Reading.For(request.Settings.Method, parsed, terminal);
        var input = SourceOptions.Read(parsed.Files(files), options, terminal);
        return new IndexRun(input, request with { Trace = true }, terminal.Progress, terminal.Cancellation);
    }

    private void Save<T>(ParseResult parsed, T explanation, IEnumerable<TitledTable> tables)
    {
        if (parsed.Folder(output) is { } folder)
        {
            folder.Write(tables.Select(table => table.File).Append(ResultFile.Of("explanation.json", Json.Print(explanation))));
            terminal.Notice($"Wrote the explanation to {folder}. It names parcels, so keep it out of anything published.");
        }
    }

    private void Print<T>(ParseResult parsed, T explanation, IEnumerable<string> lines, IEnumerable<TitledTable> tables)
    {
        terminal.Progress("");
        if (parsed.GetValue(format) is not null && parsed.GetValue(output) is null)
        {
            terminal.Notices(lines, "--json has them all");
            tables.First().File.Write(terminal.Out);
            return;
        }

        terminal.Out.Write(parsed.GetValue(json) ? Json.Print(explanation)
            : string.Concat(lines.Select(line => line + "\n").Concat(tables.Select(table => table.Show()))));
    }
}
