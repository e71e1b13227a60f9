using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Methods;
using Hpi.Core.Time;
using Hpi.Formats;
using Hpi.Pipeline.Indexing;

namespace Hpi.Indices;

/// <summary>A way of making an index. The manual's page on choosing a method compares them.</summary>
public enum Method
{
    /// <summary>Arithmetic repeat sales, weighted by value.</summary>
    CaseShiller,

    /// <summary>Geometric repeat sales.</summary>
    Fhfa,

    /// <summary>Repeat sales for short, thin or flip-heavy markets.</summary>
    Smooth,

    /// <summary>Single sales, adjusted for their homes' features.</summary>
    Hedonic,

    /// <summary>The ratio of prices to assessed values.</summary>
    Spar,
}

/// <summary>The length of an index's periods. Each value is the number of them in a year.</summary>
public enum Frequency
{
    /// <summary>In options, the finest that the sales support. No index has it.</summary>
    Auto = 0,

    /// <summary>Calendar years.</summary>
    Annual = 1,

    /// <summary>Halves of a year.</summary>
    Semiannual = 2,

    /// <summary>Quarters.</summary>
    Quarterly = 4,

    /// <summary>Months.</summary>
    Monthly = 12,
}

/// <summary>The areas that each get an index.</summary>
public enum Area
{
    /// <summary>All of the deeds together.</summary>
    All,

    /// <summary>The built-in metros.</summary>
    Metro,

    /// <summary>Counties.</summary>
    County,

    /// <summary>ZIP codes.</summary>
    Zip,

    /// <summary>Neighborhoods.</summary>
    Neighborhood,

    /// <summary>States.</summary>
    State,

    /// <summary>Census divisions.</summary>
    Division,
}

/// <summary>Which indices to make, and how. What is left null has the default of <c>hpi index</c>.</summary>
public sealed record IndexOptions
{
    /// <summary>By default, Case-Shiller.</summary>
    public Method? Method { get; init; }

    /// <summary>By default, monthly.</summary>
    public Frequency? Frequency { get; init; }

    /// <summary>By default, one index of all the deeds.</summary>
    public Area By { get; init; }

    /// <summary>Whether to index the low, middle and high price tiers too.</summary>
    public bool Tiers { get; init; }

    /// <summary>Whether to index condominiums, and not houses.</summary>
    public bool Condos { get; init; }

    /// <summary>The period that is 100, such as <c>2010-01</c>, <c>2010-Q1</c> or <c>2010</c>.</summary>
    public string? Base { get; init; }

    /// <summary>A period with fewer pairs, or sales, is blank.</summary>
    public int? MinPairs { get; init; }

    /// <summary>
    /// Any further settings of the index, as the JSON of a store's <c>settings.json</c>: <c>{"weights": "interval", "screening":
    /// {"min_price": 20000}}</c>. The properties here come first.
    /// </summary>
    public string? Settings { get; init; }

    internal IndexRequest Request()
    {
        var given = Settings is null ? new() : Json.ReadInput<IndexSettings>(InputFile.InMemory(nameof(Settings), Settings));
        var settings = given with
        {
            Method = Method is { } method ? IndexMethod.Find(Defined(method).Name())! : given.Method,
            Frequency = Frequency is { } frequency ? (FrequencyChoice)Defined(frequency) : given.Frequency,
            PropertyType = Condos ? PropertyType.Condo : given.PropertyType,
            Base = Base is null ? given.Base : Period.Parse(Base, nameof(Base)),
            MinPairs = MinPairs ?? given.MinPairs,
        };
        settings.Validate(Caller.SettingNamed);
        settings.Method.CheckTiers(Tiers);
        return new IndexRequest(settings, Names.Parse<Core.Geography.AreaLevel>(Defined(By).Name(), nameof(By)), Tiers)
        {
            IsFrequencyGiven = Frequency is not null || given.Frequency != FrequencyChoice.Monthly,
        };
    }

    private static T Defined<T>(T value) where T : struct, Enum =>
        Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(value), value, $"It is no {typeof(T).Name}.");
}
