using System.CommandLine;
using System.CommandLine.Parsing;
using System.Globalization;
using Hpi.Cli.Output;
using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Screening;
using Hpi.Core.Series;
using Hpi.Core.SingleSales;
using Hpi.Core.Smooth;
using Hpi.Formats;
using Hpi.Pipeline.Indexing;

namespace Hpi.Cli.Options;

/// <summary>The options of every command that makes indices straight from deed files.</summary>
internal sealed class IndexOptions
{
    private readonly Option<string?> method =
        Declare.Text("--method", string.Join('|', IndexMethod.All),
            "Repeat sales: arithmetic; geometric; or for thin or flip-heavy data. Single sales: by features, or by assessed values. " +
            "[default: case-shiller]");
    private readonly Option<string?> formula = Declare.Choice<HedonicFormula>("--formula", "The hedonic method's. [default: rolling]");
    private readonly Option<string?> span = Declare.Text("--span", "PERIODS", "The rolling formula's window. [default: two years]");
    private readonly Option<string?> weights =
        Declare.Choice<Weighting>("--weights", "How pairs or sales are weighed. [default: robust; interval for fhfa]");
    private readonly Option<string?> window =
        Declare.Text("--window", "MONTHS", "The months that each point averages over. [default: 3; 1 for fhfa]");
    private readonly Option<string?> basePeriod =
        Declare.Text("--base", "PERIOD", "The period that is 100. [default: 2000-01, or else the first]");
    private readonly Option<string?> chainFrom =
        Declare.Text("--chain-from", "MONTH", "Later months are chained. [default: 2000-01, if the decade before has ample pairs]");
    private readonly Option<string?> frequency = Declare.Choice<FrequencyChoice>(
        "--frequency", "Auto takes the finest that the pairs support. [default: monthly; quarterly in a family]");
    private readonly Option<string?> minPairs =
        Declare.Text("--min-pairs", "N", "A period with fewer pairs, or sales, is blank. [default: 10]");
    private readonly Option<string?> by = Declare.Choice<AreaLevel>("--by", "The areas that get an index. [default: all]");
    private readonly Option<bool> tiers = Declare.Flag("--tiers", "Also index the low, middle and high price tiers.");
    private readonly Option<string?> propertyType =
        Declare.Text("--property-type", "single-family|condo", "The homes to index. [default: single-family]");
    private readonly Option<string?> minPrice = Declare.Text("--min-price", "PRICE", "A lower price is nominal. [default: 10000]");
    private readonly Option<string?> minMonths = Declare.Text("--min-months", "N", "A quicker resale is not paired. [default: 6]");
    private readonly Option<string?> maxRatio =
        Declare.Text("--max-ratio", "FACTOR", "A greater move against the county is a price error. [default: 5]");
    private readonly Option<bool> dropSpans = Declare.Flag("--drop-repossession-spans", "Drop pairs that span a repossession.");
    private readonly Option<string[]> skipRules = Declare.Repeated(
        "--skip-rule", "RULE", "Turn off house-years, bulk-prices, documents, stand-in-ids, blank-postcodes, or all of them.");
    private readonly Option<string?> robustCutoff =
        Declare.Text("--robust-cutoff", "K", "The standard deviations beyond which a pair loses weight. [default: 2]");
    private readonly Option<bool> goetzmann =
        Declare.Flag("--goetzmann", "Raise a geometric index by half the variance of the homes' drift.");
    private readonly Option<string[]> smooth = Declare.Repeated(
        "--smooth", "NAME=VALUE", "One of the smooth method's constants, such as growth=0.008. The manual lists them.");
    private readonly FamilyOptions families = new();

    public void AddTo(Command command) => families.AddTo(command.With(
        method, formula, span, weights, window, basePeriod, chainFrom, frequency, minPairs, by, tiers, propertyType, minPrice, minMonths,
        maxRatio, dropSpans, skipRules, robustCutoff, goetzmann, smooth));

    public IndexRequest From(ParseResult parsed)
    {
        var defaults = DefaultsFor(families.Families(parsed), parsed);
        var settings = new IndexSettings
        {
            Method = parsed.Method(method) ?? defaults.Method,
            Formula = parsed.Choice<HedonicFormula>(formula),
            Span = parsed.Integer(span),
            Weights = parsed.Choice<Weighting>(weights),
            Window = parsed.Integer(window),
            Base = parsed.Period(basePeriod),
            ChainFrom = parsed.Month(chainFrom),
            Frequency = parsed.Choice<FrequencyChoice>(frequency) ?? defaults.Frequency,
            MinPairs = parsed.Integer(minPairs) ?? defaults.MinPairs,
            PropertyType = parsed.Choice<PropertyType>(propertyType) ?? defaults.PropertyType,
            RobustCutoff = parsed.Number(robustCutoff) ?? defaults.RobustCutoff,
            Goetzmann = parsed.GetValue(goetzmann),
            Smooth = SmoothConstants(parsed.GetValue(smooth) ?? []),
            Screening = new ScreeningRules
            {
                MinPrice = parsed.Number(minPrice) ?? defaults.Screening.MinPrice,
                MinMonths = parsed.Integer(minMonths) ?? defaults.Screening.MinMonths,
                MaxRatio = parsed.Number(maxRatio) ?? defaults.Screening.MaxRatio,
                DropRepossessionSpans = parsed.GetValue(dropSpans),
                SkipRules = parsed.GetValue(skipRules) is [_, ..] rules ? Skipped(rules) : null,
            },
        };
        settings.Validate(name => "--" + name);
        settings.Method.CheckTiers(parsed.GetValue(tiers) || parsed.GetValue<bool>("--super-tiers"));
        var request = new IndexRequest(settings, parsed.Choice<AreaLevel>(by) ?? AreaLevel.All, parsed.GetValue(tiers));
        return families.Extend(request with { IsFrequencyGiven = parsed.GetValue(frequency) is not null }, parsed);
    }

    /// <summary>
    /// For a command that makes indices and does not write them. It warns and does not refuse, since scripts already pass these options.
    /// </summary>
    public IndexRequest ForUnwritten(ParseResult parsed, Terminal terminal)
    {
        var idle = ((string[])["--medians", "--cpi"]).Where(name => parsed.GetResult(name) is OptionResult { Implicit: false });
        terminal.Notices(idle.Select(name => new Notice("idle-setting", $"{name} has no effect here.", "It is for hpi index --out.")), "");
        return From(parsed);
    }

    private static Safeguards[] Skipped(string[] rules) =>
        [.. rules.SelectMany(list => list.Split(',')).Select(rule => Names.Parse<Safeguards>(rule, "--skip-rule"))];

    /// <summary>The constants are read as a store's settings are, so that both have one spelling. Commas make a list.</summary>
    private static SmoothRules? SmoothConstants(string[] given)
    {
        static string Member(string constant) =>
            constant.Split('=', 2, StringSplitOptions.TrimEntries) is [var name, var text] && text.Split(',') is var parts
            && parts.All(part => double.TryParse(part, CultureInfo.InvariantCulture, out double number) && double.IsFinite(number))
            && string.Join(',', parts.Select(part => double.Parse(part, CultureInfo.InvariantCulture))) is var value
                ? $"{Json.Write(name.Replace('-', '_'))}: {(name is "classes" or "renovated" ? $"[{value}]" : value)}"
                : throw new InputException("bad-setting", $"--smooth {constant}: this is no constant.", "Write it like growth=0.008.");

        return given.Length == 0
            ? null
            : Json.ReadInput<SmoothRules>(InputFile.InMemory("--smooth", $"{{{string.Join(",\n", given.Select(Member))}}}"));
    }

    /// <summary>A family has a method of its own, and the quarterly sets choose their frequencies.</summary>
    private IndexSettings DefaultsFor(List<Family> asked, ParseResult parsed)
    {
        if (asked.Count == 0)
        {
            return new IndexSettings();
        }

        var own = asked.Exists(family => family.IsFhfa()) ? IndexMethod.Fhfa
            : asked is [Family.Smooth] ? IndexMethod.Smooth
            : IndexMethod.CaseShiller;
        InputException.Unless((parsed.Method(method) ?? own) == own,
            "conflicting-settings", "--family sets the method.", "Leave out --method.");
        InputException.Unless(parsed.GetValue(frequency) is null || own != IndexMethod.CaseShiller,
            "conflicting-settings", "The raw and square sets choose their own frequencies.", "Leave out --frequency.");
        InputException.Unless(parsed.Choice<FrequencyChoice>(frequency) != FrequencyChoice.Auto || own != IndexMethod.Fhfa,
            "conflicting-settings", "An FHFA family has one frequency.", "Use quarterly or monthly.");
        return new IndexSettings
        {
            Method = own,
            Frequency = own == IndexMethod.Smooth ? FrequencyChoice.Monthly : FrequencyChoice.Quarterly,
        };
    }
}
