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
    private const int Releases = 120;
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

            // The young store runs first, and for long enough to warm the process. Deeds are compacted in every third release.
            var young = await Decade(bench, counties, Last - 11);
            var old = await Decade(bench, counties, First);
            Console.WriteLine($"  {size} counties, from {years} years of {deedsAYear} deeds each");
            Console.WriteLine($"    releases 2 to 4                     {string.Join(", ", old[1..4])}");
            Console.WriteLine($"    releases {Releases - 2} to {Releases}                 {string.Join(", ", old[^3..])}");
            Console.WriteLine($"    the same months, in a store of 12   {string.Join(", ", young[^3..])}");
            double Mean(List<Cost> costs) => costs.Average(cost => cost.Seconds);
            Console.WriteLine($"    the last three take {Mean(old[^3..]) / Mean(old[1..4]):F2} times as long as releases 2 to 4, " +
                $"and {Mean(old[^3..]) / Mean(young[^3..]):F2} times as long as in the store of 12");
        }
    }

    /// <summary>Ingests each county's history as one file, and then publishes every month through the last.</summary>
    private static async Task<List<Cost>> Decade(Bench bench, Dictionary<County, ILookup<Month, SimulatedDeed>> counties, Month first)
    {
        var (folder, costs) = (new FolderStore(bench.Fresh("months")), new List<Cost>());
        foreach (var (county, deeds) in counties)
        {
            var history = deeds.Where(month => month.Key <= first).OrderBy(month => month.Key).SelectMany(month => month);
            await new Ingest(folder).Add(SimulatedCsv.ToFile($"{county}.csv", county, history), Reading);
        }

        for (var month = first; month <= Last; month += 1)
        {
            if (month > first)
            {
                Bench.WriteDeeds(bench["month.csv"], counties.Select(county => (county.Key, county.Value[month])));
                await new Ingest(folder).Add(InputFile.InMemory($"{month}.csv", await File.ReadAllBytesAsync(bench["month.csv"])), Reading);
            }

            var (requests, clock) = (0, Stopwatch.StartNew());
            await Publish(new ObservedStore(folder, _ => Interlocked.Increment(ref requests)), month);
            costs.Add(new Cost(clock.Elapsed.TotalSeconds, requests));
        }

        return costs;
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

    private sealed record Cost(double Seconds, int Requests)
    {
        public override string ToString() => $"{Seconds,6:F2} s {Requests,7:N0} requests";
    }
}
