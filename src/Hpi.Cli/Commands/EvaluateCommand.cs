using System.CommandLine;
using System.Globalization;
using Hpi.Cli.Options;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Core.Evaluation;
using Hpi.Core.Methods;
using Hpi.Core.Series;
using Hpi.Core.Time;
using Hpi.Formats.Results;

namespace Hpi.Cli.Commands;

/// <summary><c>hpi evaluate</c>: compares ways of making an index on the user's own sales.</summary>
internal static class EvaluateCommand
{
    private static readonly ResultTable<(SeriesName Series, Score Score)> Table =
        new ResultTable<(SeriesName Series, Score Score)>("evaluation")
            .Text("series", row => row.Series).Text("method", row => row.Score.Settings.Method)
            .Choice("weights", row => row.Score.Settings.WeightsOrDefault()).Choice("frequency", row => row.Score.Settings.Frequency)
            .Plain("window", row => row.Score.Settings.WindowAt((Frequency)row.Score.Settings.Frequency))
            .Plain("periods", row => row.Score.Periods).Number("volatility", row => row.Score.Volatility)
            .Number("revision", row => row.Score.Revision).Plain("kfold_pairs", row => row.Score.KFold?.Pairs ?? 0)
            .Number("kfold_median", row => row.Score.KFold?.Median).Number("kfold_mean", row => row.Score.KFold?.Mean)
            .Plain("next_pairs", row => row.Score.NextPeriod?.Pairs ?? 0).Number("next_median", row => row.Score.NextPeriod?.Median)
            .Number("next_mean", row => row.Score.NextPeriod?.Mean);

    public static Command Create(Terminal terminal)
    {
        var defaults = new EvaluationSettings();
        var files = Declare.Files("Deed files. A folder gives all of its files.");
        var folds = Declare.Text("--folds", "K", $"The parts that the pairs are dealt into. [default: {defaults.Folds}]");
        var seed = Declare.Text("--seed", "N", $"The same seed gives the same folds. [default: {defaults.Seed}]");
        var months = Declare.Text(
            "--months", "N", $"The last months to replay, for revisions and next-period errors. [default: {defaults.Months}]");
        var trial = Declare.Text("--trial", "YEARS",
            "In place of that table, each method's error in yearly growth with only so many years of the deeds, such as 3,5.");
        var output = Declare.Out("evaluation.csv, or trial.csv");
        var (reading, indexing) = (new ReadingOptions(), new IndexOptions());
        var command = CommandHelp.Create("evaluate",
            "Compares methods, weightings and frequencies by volatility, revision and prediction error. " +
            "Name one of the three to hold it fixed.",
            "hpi evaluate sales.csv --frequency monthly").With(files, folds, seed, months, trial, output, CommonOptions.FormatOption());
        reading.AddTo(command);
        indexing.AddTo(command);
        command.SetAction(parsed =>
        {
            var evaluation = new EvaluationSettings(
                parsed.Integer(folds, 2, 100) ?? defaults.Folds,
                parsed.Integer(seed) ?? defaults.Seed,
                parsed.Integer(months, 1, 1200) ?? defaults.Months);
            var (request, folder) = (indexing.ForUnwritten(parsed, terminal), parsed.Folder(output));
            InputException.Unless(request.Families.Count == 0,
                "conflicting-settings", "--family fixes the method that evaluate varies.", "Leave it out.");
            var lengths = Lengths(parsed.GetValue(trial));
            bool IsGiven(string option) => parsed.GetValue<string?>(option) is not null;
            var (inputs, isFixed) = (parsed.Files(files), IsGiven("--method"));
            var trials = MethodTrials.Of(
                inputs, reading.For(request.Settings.Method, parsed, terminal, mayAddHedonic: !isFixed), request, isFixed, terminal);
            var candidates = Evaluator.Candidates(request.Settings, trials.Methods, IsGiven("--frequency"));
            terminal.Deliver(
                lengths.Count > 0 ? Trial(trials, lengths, terminal) : Evaluate(trials, candidates, evaluation, terminal), folder);
        });
        return command;
    }

    private static List<int> Lengths(string? text) => [.. (text?.Split(',') ?? []).Select(part =>
        int.TryParse(part, CultureInfo.InvariantCulture, out int years) && years is >= 2 and <= 50 ? years : throw new InputException(
            "bad-setting", $"--trial: \"{part}\" is not a number of years from 2 to 50.", "Write them like 3,5.")).Distinct()];

    private static ResultFile Trial(MethodTrials trials, List<int> lengths, Terminal terminal)
    {
        var (run, methods) = (trials.Run, trials.Methods);
        var rows = run.Series.SelectMany(one =>
        {
            terminal.Progress($"Trying windows of {one.Series.Name}");
            var market = trials.InputOf(one);
            var (first, last) = WindowTrial.YearsOf(market.Pairs, run.Request.Settings);
            return lengths.SelectMany(years => WindowTrial.Of(market, run.Request.Settings, methods, years, first, last))
                .Select(score => (one.Series.Name, Score: score));
        }).ToList();
        InputException.Unless(rows.Exists(row => row.Score.Windows > 0), "too-few-pairs",
            "No window can be tried: the yardstick is made of homes held three years or more, and the deeds have too few.",
            "The trial needs about six years of deeds. Add more, or try shorter windows.");

        return new ResultTable<(SeriesName Series, TrialScore Score)>("trial")
            .Text("series", row => row.Series).Plain("years", row => row.Score.Years).Text("method", row => row.Score.Method)
            .Plain("windows", row => row.Score.Windows).Number("mean_error", row => row.Score.Mean)
            .Number("rms_error", row => row.Score.Rms).Of(rows);
    }

    private static ResultFile Evaluate(
        MethodTrials trials, List<IndexSettings> candidates, EvaluationSettings evaluation, Terminal terminal)
    {
        var run = trials.Run;
        var scores = run.Series.Select((one, i) =>
        {
            terminal.Progress($"Evaluating series {i + 1} of {run.Series.Count}: {one.Series.Name}");
            return (one.Series.Name, All: Evaluator.Compare(trials.InputOf(one), candidates, evaluation));
        }).ToList();
        InputException.Unless(scores.Exists(series => series.All.Any(score => score.Periods > 0)),
            "no-index", Message.Lines([.. run.Notices().Take(5), "There is no index to evaluate."]), null);
        terminal.Notices(scores.Select(series => Verdict(series.Name, series.All)), "the table has them all");
        return Table.Of(scores.SelectMany(series => series.All, (series, score) => (series.Name, score)));
    }

    private static string Verdict(SeriesName series, IReadOnlyList<Score> scores)
    {
        int unscored = scores.Count(score => score.KFold is null);
        var winner = scores.Where(score => score.KFold is not null).MinBy(score => score.KFold?.Median);
        return winner is not { KFold: { } best, Settings: var settings }
            ? $"{series}: too few pairs to hold any out."
            : $"{series}: the least median error on {best.Pairs:N0} held-out pairs is {best.Median:F4}, " +
                $"by --method {settings.Method} " +
                $"{(settings.Method.Weightings.Count() > 1 ? $"--weights {settings.WeightsOrDefault().Name()} " : "")}" +
                $"--frequency {settings.Frequency.Name()}." +
                (unscored > 0 ? $" {unscored} of the {scores.Count} leave too many periods blank to be scored." : "");
    }
}
