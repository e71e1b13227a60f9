using Hpi.Core;
using Hpi.Core.Aggregation;
using Hpi.Core.Forecasting.Inputs;
using Hpi.Core.Machine;
using Hpi.Core.Seasonal;
using Hpi.Core.Series;
using Hpi.Core.Time;
using Hpi.Formats;
using Hpi.Formats.Series;
using Hpi.Pipeline.Results;

namespace Hpi.Indices;

/// <summary>Some indices, with what should be known of how they were made. It never changes: each method gives a new set.</summary>
public sealed class IndexSet
{
    /// <summary>Gathers indices, whether hpi made them or not.</summary>
    /// <exception cref="ArgumentException">Two have the same name and frequency.</exception>
    public IndexSet(IEnumerable<PriceIndex> indices) : this(indices, [])
    {
        if (Indices.GroupBy(index => (index.Name, index.Frequency)).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            throw new ArgumentException($"Two indices are named \"{twice.Key.Name}\". Give each its own name.", nameof(indices));
        }
    }

    internal IndexSet(IEnumerable<PriceIndex> indices, IEnumerable<Core.Notice> notices) =>
        (Indices, Notices) = ([.. indices.OrderBy(index => index.Series.Name)], [.. notices.Select(Notice.Of)]);

    /// <summary>By name.</summary>
    public IReadOnlyList<PriceIndex> Indices { get; }

    /// <summary>Those of the step that made this set. They say why any index is missing.</summary>
    public IReadOnlyList<Notice> Notices { get; }

    /// <summary>Gives the index of a name.</summary>
    /// <exception cref="KeyNotFoundException">The set has none.</exception>
    public PriceIndex this[string name] => Indices.FirstOrDefault(index => index.Name == name)
        ?? throw new KeyNotFoundException($"There is no index \"{name}\". There are {Prose.List(Indices.Select(index => index.Name))}.");

    private IEnumerable<IndexSeries> Series => Indices.Select(index => index.Series);

    /// <summary>Reads files of series: hpi's own, FRED's or FHFA's. A folder gives all of its files.</summary>
    /// <exception cref="HpiException">A file is missing, or cannot be read.</exception>
    public static IndexSet Read(params IEnumerable<string> paths)
    {
        List<string> given = [.. paths];
        return Caller.Runs(() =>
        {
            var notices = new List<Core.Notice>();
            return new IndexSet(Published(SeriesReader.Read(InputFile.At(given), notices.Add)), notices);
        });
    }

    /// <summary>Fills <see cref="IndexPoint.Adjusted"/> by X-11, as <c>hpi adjust</c> does. An estimated index has it already.</summary>
    public IndexSet Adjust(CancellationToken cancellation = default) => Caller.Runs(() =>
    {
        var adjusted = Work.Map(Indices.Count, i => SeriesReader.HasOnlyAdjustedLevels(Indices[i].Series)
            ? new AdjustedSeries(Indices[i].Series, [])
            : SeasonalAdjustment.Adjust(Indices[i].Series, AdjustmentSettings.For(Indices[i].Series.Name)), cancellation: cancellation);
        return new IndexSet(Published(adjusted.Select(one => one.Series)), adjusted.Where(one => one.Reason is not null)
            .Select(one => new Core.Notice("adjustment", one.Reason!).About(one.Series.Name)));
    });

    /// <summary>Makes a composite that is weighted by the value of its members' housing, as <c>hpi composite</c> does.</summary>
    /// <param name="name">The composite's.</param>
    /// <param name="values">By the name of each member, the value of its housing in the reference month, in any one unit.</param>
    /// <param name="reference">Any day of that month.</param>
    /// <returns>A set that holds the composite alone.</returns>
    /// <exception cref="HpiException">Too many members are missing, or a value is not above zero.</exception>
    public IndexSet Aggregate(string name, IReadOnlyDictionary<string, double> values, DateOnly reference) => Caller.Runs(() =>
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        InputException.Unless(values.Count > 0 && values.Values.All(value => value > 0 && double.IsFinite(value)),
            "bad-setting", $"The composite {name} has no member, or a value that is not above zero.", "Give each member's value.");
        var definition = new CompositeDefinition(name, [new ReferencePeriod(Month.Of(reference), values.ToDictionary())]);
        var composite = Composite.Of(definition, Series.DistinctBy(one => one.Name).ToDictionary(one => $"{one.Name}"));
        InputException.Unless(!composite.Series.IsEmpty,
            "missing-members", Message.Lines(composite.Notices) + "\n", "Check that the set holds its members, under those names.");
        return new IndexSet(
            Published([SeasonalAdjustment.Adjust(composite.Series, AdjustmentSettings.CaseShiller).Series]), composite.Notices);
    });

    /// <summary>Forecasts each index from its own past by momentum, as <c>hpi forecast</c> does with no other file.</summary>
    /// <param name="periods">How many to forecast.</param>
    /// <param name="frequency">Quarterly continues the adjusted levels, and monthly the unadjusted ones.</param>
    /// <param name="cancellation">Stops the work.</param>
    /// <returns>The periods after the history, with their intervals.</returns>
    /// <exception cref="HpiException">No index has enough history.</exception>
    public IndexSet Forecast(int periods, Frequency frequency = Frequency.Quarterly, CancellationToken cancellation = default) =>
        Caller.Runs(() =>
        {
            var settings = new ForecastSettings { Horizon = periods, Frequency = (Core.Time.Frequency)frequency };
            InputException.Unless(frequency is Frequency.Quarterly or Frequency.Monthly,
                "bad-setting", $"The frequency is {frequency}.", "Forecast by quarter or by month.");
            settings.Validate(name => name == "horizon" ? nameof(periods) : name);
            var result = new ForecastJob(settings, []).Run(Series, cancellation);
            return new IndexSet(
                from forecast in result.Series
                let byPeriod = forecast.Points.ToDictionary(point => point.Period)
                select new PriceIndex(forecast.ToSeries(), (period, point) => byPeriod.TryGetValue(period, out var made)
                    ? point with { Interval80 = (made.Lower80, made.Upper80), Interval95 = (made.Lower95, made.Upper95) }
                    : point),
                result.Notices);
        });

    /// <summary>Gives the very text that <c>hpi index</c> prints, whatever the caller's culture.</summary>
    public string ToCsv() => Caller.Runs(() => SeriesCsv.Text(Series));

    internal static IEnumerable<PriceIndex> Published(IEnumerable<IndexSeries> series) =>
        series.Where(one => !one.IsEmpty).Select(one => new PriceIndex(one));
}
