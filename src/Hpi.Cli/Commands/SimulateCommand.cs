using System.CommandLine;
using System.Text;
using Hpi.Cli.Options;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Machine;
using Hpi.Core.Simulation;
using Hpi.Core.Time;
using Hpi.Formats.Deeds;
using Hpi.Formats.Series;

namespace Hpi.Cli.Commands;

/// <summary><c>hpi simulate</c>: deeds made from a known index.</summary>
internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var defaults = new SimulationSettings();
        var output = Declare.Out("truth.csv and deeds/, with a file for each county");
        var deeds = Declare.Text("--deeds", "N", $"The deeds of each county. [default: {defaults.Deeds}]");
        var counties =
            Declare.Text("--counties", "N", "How many counties: first one in each metro and division, then the rest. [default: 1]");
        var from = Declare.Text("--from", "MONTH", $"The first month. [default: {defaults.From}]");
        var to = Declare.Text("--to", "MONTH", $"The last month. [default: {defaults.To}]");
        var seed = Declare.Text("--seed", "N", $"The same seed gives the same deeds. [default: {defaults.Seed}]");
        var noise = Declare.Text("--noise", "SD", $"The scatter of each log price. [default: {defaults.Noise}]");
        var zips = Declare.Text("--zips", "N", $"The ZIP codes of each county. [default: {defaults.Zips}]");
        var condos = Declare.Text("--condos", "SHARE", "The share of homes that are condominiums. [default: 0]");
        var clean = Declare.Flag("--clean", "Leave out flips, family transfers, repossessions, builders, duplicates and bad prices.");
        var loans = Declare.Flag("--loans", "Add loans, refinances with lagging appraisals, and short sales in 2009 to 2011.");
        var command = CommandHelp.Create("simulate", "Writes deeds made from a known index, with the faults of real records.",
            "hpi simulate --counties 21 --out simulated")
            .With(output, deeds, counties, from, to, seed, noise, zips, condos, clean, loans, CommonOptions.FormatOption());
        command.SetAction(parsed =>
        {
            var settings = new SimulationSettings
            {
                Deeds = parsed.Integer(deeds, 1, 50_000_000) ?? defaults.Deeds,
                From = parsed.Month(from) ?? defaults.From,
                To = parsed.Month(to) ?? defaults.To,
                Seed = parsed.Integer(seed) ?? defaults.Seed,
                Noise = parsed.Number(noise, 0, 1) ?? defaults.Noise,
                Zips = parsed.Integer(zips, 1, 1000) ?? defaults.Zips,
                CondoShare = parsed.Number(condos, 0, 1) ?? defaults.CondoShare,
                Lending = parsed.GetValue(loans) ? new LendingSettings() : null,
                Clean = parsed.GetValue(clean),
            };
            InputException.Unless(settings.From < settings.To && settings.From.Year > 1900 && settings.To <= Month.Of(DeedBlock.LatestDate),
                "bad-setting",
                $"--from {settings.From} and --to {settings.To} are no span of months.",
                "Give a first month after 1900, and a later last one.");
            Run(SimulatedNation.Counties(parsed.Integer(counties, 1, Counties.All.Count) ?? 1), settings,
                parsed.Folder(output), terminal);
        });
        return command;
    }

    private static void Run(IReadOnlyList<County> counties, SimulationSettings settings, OutputFolder? folder, Terminal terminal)
    {
        if (folder is null)
        {
            terminal.Out.Write(SimulatedCsv.Header(settings.Lending is not null));
            foreach (var county in counties)
            {
                foreach (var batch in CountySimulator.Run(county, settings).Chunk(10_000))
                {
                    terminal.Cancellation.ThrowIfCancellationRequested();
                    using var rows = new MemoryStream();
                    SimulatedCsv.WriteRows(rows, county, batch);
                    terminal.Out.Write(Encoding.UTF8.GetString(rows.ToArray()));
                }
            }

            return;
        }

        var deeds = new OutputFolder(folder.PathOf("deeds"));
        Work.For(counties.Count, i =>
        {
            terminal.Progress($"Simulating county {i + 1} of {counties.Count}");
            using var file = File.Create(deeds.PathOf($"{counties[i]}.csv"));
            file.Write(Encoding.UTF8.GetBytes(SimulatedCsv.Header(settings.Lending is not null)));
            SimulatedCsv.WriteRows(file, counties[i], CountySimulator.Run(counties[i], settings));
        }, cancellation: terminal.Cancellation);
        folder.Write(SeriesCsv.Of(SimulatedNation.Truth(counties, settings)) with { Name = "truth.csv" });
        terminal.Notice(
            $"Wrote {(long)settings.Deeds * counties.Count:N0} deeds to {folder.FinalPathOf("deeds")}, " +
            $"and the index that they follow to {folder.FinalPathOf("truth.csv")}.");
        string place = folder.FinalPathOf("deeds");
        var others = (Directory.Exists(place) ? Directory.GetFiles(place) : []).Select(path => Path.GetFileName(path))
            .Except(counties.Select(county => $"{county}.csv")).Order(StringComparer.Ordinal).ToList();
        if (others.Count > 0)
        {
            terminal.Notice(new Notice("other-files", $"{place} also holds {Prose.List(others, 3)}, which truth.csv is not of.",
                "Remove what an earlier run left before you index the folder."));
        }
    }
}
