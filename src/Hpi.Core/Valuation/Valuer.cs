using Hpi.Core.Attribution;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Screening;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Core.Valuation;

/// <summary>A price that was paid for a home, or that it was appraised at.</summary>
internal readonly record struct PastPrice(County County, int Zip, PropertyType Type, DeedFacts Facts, Month Month, double Price)
{
    /// <summary>As <see cref="NeighborhoodName.Fold"/> spells it, or null.</summary>
    public string? Neighborhood { get; init; }
}

/// <summary>A series that prices can be moved by.</summary>
/// <param name="Band">Worked out only for a series that is used.</param>
internal sealed record Yardstick(IndexSeries Series, Lazy<ErrorBand?> Band)
{
    /// <summary>Which homes it is for, where that is known. A tier is of no use without it.</summary>
    public Selection? Selection { get; init; }

    /// <summary>The counties that it was estimated from, where those are known.</summary>
    public IReadOnlyList<County> Counties { get; init; } = [];

    /// <summary>Why the series may be wrong, and so any value by it.</summary>
    public IReadOnlyList<Notice> Doubts { get; init; } = [];
}

/// <summary>The series at hand.</summary>
/// <param name="Latest">The last month that they reach.</param>
/// <param name="Named">The series of one of the <paramref name="Names"/>, from the finest frequency.</param>
internal sealed record Catalog(
    Month Latest, IReadOnlyList<Metro> Metros, Delineation Delineation, IReadOnlySet<SeriesName> Names,
    Func<SeriesName, IReadOnlyList<Yardstick>> Named);

/// <summary>A price brought to another month, or with no value, the reason in its note.</summary>
internal sealed record Valued(Message Note)
{
    public SeriesName? Series { get; init; }

    /// <inheritdoc cref="Yardstick.Doubts"/>
    public IReadOnlyList<Notice> Doubts { get; init; } = [];

    public double? IndexThen { get; init; }

    public double? IndexNow { get; init; }

    public double? Value { get; init; }

    public double? Low { get; init; }

    public double? High { get; init; }
}

/// <summary>Brings past prices to other months, each by the finest series that has a level in both of its months.</summary>
internal sealed class Valuer(Catalog catalog, ScreeningRules rules)
{
    // A new home's first price and an appraisal make no pair, but they do say what the home was worth.
    private const DeedFacts Harmless = DeedFacts.NewConstruction | DeedFacts.Appraisal;
    private static readonly AreaLevel[] FineToWide =
        [AreaLevel.Neighborhood, AreaLevel.Zip, AreaLevel.County, AreaLevel.Metro, AreaLevel.Cbsa, AreaLevel.State, AreaLevel.Division];
    private static readonly Family?[] Families = [null, Family.Smooth, Family.Square, Family.Raw, .. FamilyExtensions.Fhfa];
    private readonly Dictionary<(County, int, string?, bool), List<SeriesName>> byPlace = [];
    private readonly Dictionary<SeriesName, IReadOnlyList<Yardstick>> byName = [];

    /// <summary>The one series to use for every home, wherever it is.</summary>
    public SeriesName? Only { get; init; }

    /// <summary>The finest kind of area to use.</summary>
    public AreaLevel Finest { get; init; } = AreaLevel.Neighborhood;

    /// <summary>The user's own band, in place of those of the series.</summary>
    public ErrorBand? Band { get; init; }

    public Valued Value(PastPrice home, Month to)
    {
        bool isCondo = home.Type == PropertyType.Condo;
        var fate = new Sample(isCondo ? home.Type : PropertyType.SingleFamily, rules).FateOf(home.Price, home.Facts & ~Harmless, home.Type);
        if (fate != Fate.Kept)
        {
            return new Valued(fate is Fate.LandOnly or Fate.OtherPropertyType
                ? $"the property type is {home.Type.Name()}: only houses and condominiums are indexed"
                : $"the price is not one home's market price: {fate.Name()}");
        }

        var candidates = Candidates(home, isCondo);
        return candidates.FirstOrDefault(
            one => one.Series.MeanOver(home.Month) is not null && one.Series.MeanOver(to) is not null) is { } finest
            ? By(finest, home, to)
            : new Valued(Obstacle(home, to, candidates.FirstOrDefault()?.Series));
    }

    private Valued By(Yardstick yardstick, PastPrice home, Month to)
    {
        var series = yardstick.Series;
        var (then, now) = (series.MeanOver(home.Month), series.MeanOver(to));
        double? value = home.Price * now / then;
        var bounds = (Band ?? yardstick.Band.Value)?.After(to - home.Month);
        string?[] notes =
        [
            home.Type == PropertyType.Condo && !series.Name.IsCondo
                ? "a condominium valued by an index of houses"
                : null,
            series.At(to.In(series.Frequency))?.Source == PointSource.Forecast
                ? "by a forecast whose own error is not in the interval"
                : null,
            yardstick.Counties.Count > 0 && !yardstick.Counties.Contains(home.County)
                ? "by a series with no deeds that are known to be from its county"
                : null,
            bounds is null ? "no interval: too few resales are at hand to measure the errors" : null,
        ];
        return new Valued(string.Join(". ", notes.OfType<string>()))
        {
            Series = series.Name,
            Doubts = yardstick.Doubts,
            IndexThen = then,
            IndexNow = now,
            Value = value,
            Low = value * bounds?.Low,
            High = value * bounds?.High,
        };
    }

    private static Message Obstacle(PastPrice home, Month to, IndexSeries? finest)
    {
        if (finest is not null)
        {
            bool spansBoth = finest.At(home.Month.In(finest.Frequency)) is not null && finest.At(to.In(finest.Frequency)) is not null;
            return $"no series has a level in both {home.Month} and {to}: {finest.Name} runs from {finest.First} to {finest.Last}" +
                $"{(spansBoth ? " with blanks" : "")}";
        }

        return home.County == County.Unknown
            ? (Message)$"the row names no county: give {Setting.County} or name a series with {Setting.Use}"
            : (Message)($"no series covers the county {home.County}: " +
                $"add one, name one with {Setting.Use}, or place the county by a delineation file");
    }

    /// <summary>
    /// Finest first, and estimated only as they are reached. A condominium tries every area's own index before one of houses.
    /// </summary>
    private IEnumerable<Yardstick> Candidates(PastPrice home, bool isCondo)
    {
        if (Only is not null)
        {
            return Named(Only);
        }

        if (!byPlace.TryGetValue((home.County, home.Zip, home.Neighborhood, isCondo), out var nearby))
        {
            byPlace[(home.County, home.Zip, home.Neighborhood, isCondo)] = nearby =
            [
                .. from ofCondos in isCondo ? [true, false] : (bool[])[false]
                   from area in Areas(home)
                   from family in Families
                   from tier in isCondo ? [null] : (Tier?[])[Tier.Low, Tier.Middle, Tier.High, null]
                   let name = new SeriesName(area) { Family = family, IsCondo = ofCondos, Tier = tier }
                   where catalog.Names.Contains(name)
                   select name,
            ];
        }

        var sale = new Pair(home.Month, home.Price, home.Month, home.Price);
        return nearby.SelectMany(Named)
            .Where(one => (one.Selection?.IsInTier(sale) ?? one.Series.Name.Tier is null) && Covers(one, home.County));
    }

    // The series of all deeds has no area of its own, and must not value a home in a county that it is known to lack.
    private static bool Covers(Yardstick yardstick, County county) =>
        county == County.Unknown || yardstick.Counties.Count == 0 || yardstick.Counties.Contains(county)
        || yardstick.Counties.Contains(County.Unknown) || yardstick.Series.Name.Kind != AreaKind.All;

    private IEnumerable<string> Areas(PastPrice home) => FineToWide.SkipWhile(level => level != Finest)
        .SelectMany(level => AreasAt(level, home))
        .Concat(home.County.IsFips && Finest != AreaLevel.All ? [AreaName.National] : []).Append(AreaName.All).Distinct();

    private IEnumerable<string> AreasAt(AreaLevel level, PastPrice home) => level switch
    {
        AreaLevel.Neighborhood => home.Neighborhood is { } name ? [NeighborhoodName.Area(home.County, name)] : [],
        AreaLevel.Cbsa => new[] { catalog.Delineation.DivisionOf(home.County)?.Series, catalog.Delineation.AreaOf(home.County)?.Series }
            .OfType<string>(),
        _ => Market.At(level, [home.County], catalog.Metros, _ => home.Zip == 0 ? [] : [home.Zip]).Select(market => market.Name),
    };

    private IReadOnlyList<Yardstick> Named(SeriesName name) => byName.TryGetValue(name, out var known) ? known
        : byName[name] = [.. catalog.Named(name).Where(one => !one.Series.Trimmed().IsEmpty)];
}
