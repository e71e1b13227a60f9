using System.Diagnostics;
using Hpi.Core.Geography;
using Hpi.Core.Simulation;
using Hpi.Core.Time;
using Hpi.Formats;
using Hpi.Formats.Deeds;
using Hpi.Pipeline.Ingesting;
using Hpi.Pipeline.Integrity;
using Hpi.Pipeline.Publishing;
using Hpi.Pipeline.Records;
using Hpi.Pipeline.Steps;
using Hpi.Pipeline.Storage;
using Hpi.Pipeline.Tests;

namespace Hpi.Benchmarks;

/// <summary>
/// Ten years of monthly releases, each with one file for all counties. They run in this process, since start-up would hide any growth
/// in so small a nation. Two sizes show how the requests scale.
/// </summary>
internal static class MonthsSuite
{
    private const int Releases = 120, Compared = 12;
    private static readonly Month First = Month.Of(2015, 1), Last = First + (Releases - 1);
    private static readonly ReadOptions Reading = new() { Today = (Last + 1).FirstDay };

    public static async Task Run(Bench bench)
    {
        foreach (var (size, years, deedsAYear) in ((int, int, int)[])[(110, 20, 840), (220, 5, 200)])
        {
            var simulation = new SimulationSettings { From = First - (12 * years) + 1, To = Last, Deeds = deedsAYear * (years + 10) };

            // Counties outside the metros stand for the nation's, which are nearly all so.
            var counties = Counties.All.Except(Metro.BuiltIn.SelectMany(metro => metro.Counties)).Take(size)
                .ToDictionary(county => county, county => CountySimulator.Run(county, simulation).ToLookup(deed => deed.Recorded));
            Console.WriteLine($"  {size} counties, from {years} years of {deedsAYear} deeds each");
            await Compare(bench, counties);
        }
    }

    /// <summary>
    /// A machine's speed drifts, so a store's last year is published in turn with the first years of two others. One starts when it did.
    /// The other has the same months, and so as long a history, which leaves only the store's age to differ.
    /// </summary>
    private static async Task Compare(Bench bench, Dictionary<County, ILookup<Month, SimulatedDeed>> counties)
    {
        MonthlyStore Store(string name, Month first) => new(bench, new FolderStore(bench.Fresh(name)), counties, first);
        var (old, early, young) = (Store("months", First), Store("months-early", First), Store("months-young", Last - (Compared - 1)));
        for (int release = 0; release < Releases - Compared; release++)
        {
            await old.Next();
        }

        var turns = new List<Turn>();
        while (turns.Count < Compared)
        {
            turns.Add(new Turn(await early.Next(), await young.Next(), await old.Next()));
        }

        // A first release is a full estimation, so it is left out. Deeds are compacted in every third.
        double Median(Func<Turn, double> of) => turns.Skip(1).Select(of).Order().ElementAt((Compared - 1) / 2);
        void Show(string label, Range some, Func<Turn, Cost> of) =>
            Console.WriteLine($"    {label,-36}{string.Join(", ", turns[some].Select(of))}");
        Show("releases 2 to 4", 1..4, turn => turn.Early);
        Show($"releases {Releases - 2} to {Releases}", ^3.., turn => turn.Old);
        Show($"the same months, in a store of {Compared}", ^3.., turn => turn.Young);
        Console.WriteLine($"    by medians, the last {Compared - 1} take {Median(turn => turn.Old.Seconds):F2} s: " +
            $"{Median(turn => turn.Old.Seconds / turn.Early.Seconds):F2} times as long as releases 2 to {Compared}, " +
            $"and {Median(turn => turn.Old.Seconds / turn.Young.Seconds):F2} times as long as those with the same history");
    }

    /// <summary>The steps of <c>hpi release</c>.</summary>
    private static async Task Publish(IStore store, Month month)
    {
        await new Upkeep(store).Prepare(_ => { });
        await new ChangeLog(store, TimeProvider.System).CatchUp(actor: null);
        var steps = new ReleaseSteps(store, TimeProvider.System);
        await steps.RunAll(await steps.Plan(new RunRequest(month)));
        await new Committee(store, TimeProvider.System).Publish(month, "benchmark");
    }

    /// <summary>A store that takes each county's history as one file, and then one file a month.</summary>
    private sealed class MonthlyStore(
        Bench bench, FolderStore folder, Dictionary<County, ILookup<Month, SimulatedDeed>> counties, Month first)
    {
        private int published;

        public async Task<Cost> Next()
        {
            var month = first + published++;
            await (month == first ? IngestHistory() : IngestMonth(month));
            var (requests, clock) = (0, Stopwatch.StartNew());
            await Publish(new ObservedStore(folder, _ => Interlocked.Increment(ref requests)), month);
            return new Cost(clock.Elapsed.TotalSeconds, requests);
        }

        private async Task IngestHistory()
        {
            foreach (var (county, deeds) in counties)
            {
                var history = deeds.Where(month => month.Key <= first).OrderBy(month => month.Key).SelectMany(month => month);
                await new Ingest(folder).Add(SimulatedCsv.ToFile($"{county}.csv", county, history), Reading);
            }
        }

        private async Task IngestMonth(Month month)
        {
            Bench.WriteDeeds(bench["month.csv"], counties.Select(county => (county.Key, county.Value[month])));
            await new Ingest(folder).Add(InputFile.InMemory($"{month}.csv", await File.ReadAllBytesAsync(bench["month.csv"])), Reading);
        }
    }

    private sealed record Turn(Cost Early, Cost Young, Cost Old);

    private sealed record Cost(double Seconds, int Requests)
    {
        public override string ToString() => $"{Seconds,6:F2} s {Requests,7:N0} requests";
    }
}
