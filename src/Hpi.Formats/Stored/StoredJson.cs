using System.Collections.Immutable;
using System.Text.Json;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Hpi.Core.Families;
using Hpi.Core.Methods;
using Hpi.Core.Series;
using Hpi.Core.Time;

namespace Hpi.Formats.Stored;

/// <summary>
/// The JSON that a store keeps. It is the usual dialect, but that a long list of numbers is packed into base64 text, which is exact,
/// half as long, and far quicker to write and to read. A list that is spelled out reads too.
/// </summary>
internal static class StoredJson
{
    private const int ShortestPacked = 16;

    public static JsonSerializerOptions Options { get; } = new(Json.Options)
    {
        Converters =
        {
            Packed<double?[], double?>(items => items, PutNumbers, NumbersOf),
            Packed<ImmutableArray<double?>, double?>(items => ImmutableArray.Create(items), PutNumbers, NumbersOf),
            Packed<IReadOnlyList<double>, double>(items => items, (to, items) => to.Numbers([.. items]), from => from.Numbers()),
            PackedCodes<IReadOnlyList<int>, int>(items => items, item => item, code => (int)code),
            PackedCodes<int?[], int?>(items => items, count => count ?? -1, code => code < 0 ? null : (int)code),
            PackedCodes<PointSource[], PointSource>(items => items, source => (long)source, code => (PointSource)code),
            Packed<IReadOnlyList<Revision>, Revision>(items => items, PutRevisions, RevisionsOf),
            Packed<IReadOnlyList<FirstPrint>, FirstPrint>(items => items, PutPrints, PrintsOf),
        },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { KeepLevelsOnce } },
    };

    /// <summary>A model's level is mostly its series' level too. It is then stored as zero, which no level is.</summary>
    private static void KeepLevelsOnce(JsonTypeInfo type)
    {
        static IndexModel? ModelOf(object owner, Func<double?, double?, double?> levelFrom) =>
            owner is Vintage { Model: { } model, Series: var series }
                ? model with { Levels = [.. model.Levels.Select((level, t) => levelFrom(level, series.Level(model.First + t)))] }
                : null;

        if (type.Type == typeof(Vintage) && type.Properties.Single(one => one.PropertyType == typeof(IndexModel)) is var property)
        {
            property.Get = vintage => ModelOf(vintage, (own, published) => own is not null && own == published ? 0 : own);
            type.OnDeserialized = vintage => property.Set!(vintage, ModelOf(vintage, (own, published) => own == 0 ? published ?? 0 : own));
        }
    }

    private static PackedList<TList, T> Packed<TList, T>(
        Func<T[], TList> listOf, Action<ColumnWriter, IReadOnlyList<T>> pack, Func<ColumnReader, T[]> unpack)
        where TList : IReadOnlyList<T> => new(listOf, pack, unpack);

    private static PackedList<TList, T> PackedCodes<TList, T>(Func<T[], TList> listOf, Func<T, long> codeOf, Converter<long, T> itemOf)
        where TList : IReadOnlyList<T> =>
        new(listOf, (to, items) => to.Integers(items.Count, i => codeOf(items[i])), from => Array.ConvertAll(from.Integers(), itemOf));

    /// <summary>Blanks and zeros are marked apart, so that the rest have similar bits, and take fewer.</summary>
    private static void PutNumbers(ColumnWriter writer, IReadOnlyList<double?> numbers)
    {
        var (kinds, others, count) = (new long[numbers.Count], new double[numbers.Count], 0);
        for (int i = 0; i < kinds.Length; i++)
        {
            var number = numbers[i];
            kinds[i] = number is null ? 2 : BitConverter.DoubleToInt64Bits(number.Value) == 0 ? 1 : 0;
            others[count] = number ?? 0;
            count += kinds[i] == 0 ? 1 : 0;
        }

        writer.Integers(kinds);
        writer.Numbers(others.AsSpan(0, count));
    }

    private static double?[] NumbersOf(ColumnReader reader)
    {
        var (kinds, others, next) = (reader.Integers(), reader.Numbers(), 0);
        var numbers = new double?[kinds.Length];
        for (int i = 0; i < kinds.Length; i++)
        {
            numbers[i] = kinds[i] == 0 ? others[next++] : kinds[i] == 1 ? 0 : null;
        }

        return numbers;
    }

    private static void PutRevisions(ColumnWriter writer, IReadOnlyList<Revision> revisions)
    {
        PutPeriods(writer, revisions.Count, i => revisions[i].Period);
        writer.Numbers([.. revisions.Select(revision => revision.Previous)]);
        PutNumbers(writer, [.. revisions.Select(revision => revision.Current)]);
    }

    private static Revision[] RevisionsOf(ColumnReader reader)
    {
        var (periods, previous, current) = (PeriodsOf(reader), reader.Numbers(), NumbersOf(reader));
        return [.. periods.Select((period, i) => new Revision(period, previous[i], current[i]))];
    }

    private static void PutPrints(ColumnWriter writer, IReadOnlyList<FirstPrint> prints)
    {
        PutPeriods(writer, prints.Count, i => prints[i].Period);
        writer.Numbers([.. prints.Select(print => print.Index)]);
        writer.Integers(prints.Count, i => prints[i].Release.Ordinal);
    }

    private static FirstPrint[] PrintsOf(ColumnReader reader)
    {
        var (periods, levels, releases) = (PeriodsOf(reader), reader.Numbers(), reader.Integers());
        return [.. periods.Select((period, i) => new FirstPrint(period, levels[i], new Month((int)releases[i])))];
    }

    private static void PutPeriods(ColumnWriter writer, int count, Func<int, Period> periodAt)
    {
        writer.Integers(count, i => (long)periodAt(i).Frequency);
        writer.Integers(count, i => periodAt(i).Ordinal);
    }

    private static Period[] PeriodsOf(ColumnReader reader) =>
        [.. reader.Integers().Zip(reader.Integers(), (frequency, ordinal) => new Period((Frequency)frequency, (int)ordinal))];

    private sealed class PackedList<TList, T>(
        Func<T[], TList> listOf, Action<ColumnWriter, IReadOnlyList<T>> pack, Func<ColumnReader, T[]> unpack) : JsonConverter<TList>
        where TList : IReadOnlyList<T>
    {
        public override TList Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) => listOf(
            reader.TokenType == JsonTokenType.String ? unpack(new ColumnReader(reader.GetBytesFromBase64()))
            : reader.TokenType == JsonTokenType.StartArray ? [.. JsonSerializer.Deserialize<List<T>>(ref reader, options) ?? []]
            : throw new JsonException());

        public override void Write(Utf8JsonWriter writer, TList value, JsonSerializerOptions options)
        {
            if (value.Count < ShortestPacked)
            {
                JsonSerializer.Serialize(writer, value.ToList(), options);
                return;
            }

            using var columns = new ColumnWriter(64 + (8 * value.Count));
            pack(columns, value);
            writer.WriteBase64StringValue(columns.Written.Span);
        }
    }
}
