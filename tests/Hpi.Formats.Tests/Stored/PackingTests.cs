using System.Globalization;
using System.Text.Json;
using Hpi.Core.Deeds;
using Hpi.Core.Families;
using Hpi.Core.Geography;
using Hpi.Core.Methods;
using Hpi.Core.Pairs;
using Hpi.Core.RepeatSales;
using Hpi.Core.Series;
using Hpi.Core.Time;
using Hpi.Formats.Stored;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Tests.Stored;

public class PackingTests
{
    private static readonly Month Start = Month.Of(2010, 1);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Columns_of_every_width_and_length_come_back_exactly(bool inWholeBytes)
    {
        var random = new Random(1);
        using var writer = new ColumnWriter { InWholeBytes = inWholeBytes };
        List<long[]> columns =
        [
            [long.MinValue, long.MaxValue, 0],
            .. from bits in Enumerable.Range(0, 65)
               from length in new[] { 0, 1, 7, 8, 9, 100 }
               let least = random.NextInt64(long.MinValue, 0)
               select Enumerable.Range(0, length)
                   .Select(_ => bits == 0 ? least : least + (random.NextInt64(long.MinValue, long.MaxValue) >>> (64 - bits))).ToArray(),
        ];
        double[][] numbers = [[], [250_000, -3, 0], [1, -0.0], [1, 0.1], [1e19, 1], [double.NaN, double.PositiveInfinity, double.Epsilon]];
        columns.ForEach(column => writer.Integers(column));
        Array.ForEach(numbers, column => writer.Numbers(column));

        var reader = new ColumnReader(writer.Written);
        Assert.All(columns, column => Assert.Equal(column, reader.Integers()));
        Assert.All(numbers, column =>
            Assert.Equal(column.Select(BitConverter.DoubleToInt64Bits), reader.Numbers().Select(BitConverter.DoubleToInt64Bits)));
        Assert.True(reader.IsAtEnd);
    }

    [Fact]
    public async Task Packed_deeds_give_the_parquet_file_that_they_were_made_from()
    {
        var (random, county, block) = (new Random(2), new County("53033"), new DeedBlock("deeds.csv", 16));
        for (int row = 0; row < 500; row++)
        {
            block.Add(new Deed
            {
                County = county,
                Property = PropertyId.Of(random.Next(3) == 0 ? $"{random.NextInt64(1L << 59)}" : $"R{random.Next(99)}-Ø{row}"),
                Date = Start.FirstDay.AddDays(random.Next(5000)),
                Price = random.Next(1_000_000) + (row == 7 ? 0.5 : 0),
                Line = row + 2,
                Type = (PropertyType)random.Next(7),
                Facts = (DeedFacts)random.Next(512),
                Zip = random.Next(100_000),
                Neighborhood = random.Next(4) is > 0 and int number ? $"Høgda {number}" : null,
                Document = random.NextInt64(long.MinValue, long.MaxValue),
                Loan = random.NextSingle() * 1e6f,
                YearBuilt = random.Next(2020),
                YearRenovated = random.Next(2020),
            });
        }

        using var writer = new ColumnWriter { InWholeBytes = true };
        PackedDeeds.Write(writer, [block, block]);
        var again = PackedDeeds.Read(new ColumnReader(writer.Written), "deeds.csv", county);
        Assert.Equal(IdKeys.Of(block).Grouped, again[1].IdKeys.Grouped);
        Assert.Equal(IdKeys.Of(block).Shapes, again[1].IdKeys.Shapes);
        Assert.Equal((await DeedParquet.Write([block, block])).ToArray(), (await DeedParquet.Write(again)).ToArray());
    }

    [Fact]
    public void Pairs_come_back_exactly_across_groups()
    {
        var (random, writer) = (new Random(3), new ColumnWriter());
        Pair[] pairs = [.. Enumerable.Range(0, ParquetFile.RowsPerGroup + 5).Select(_ => new Pair(
            Start + random.Next(50), random.Next(1, 900_000), Start + random.Next(56, 99), 1 + (1e6 * random.NextDouble()),
            new Place(random.Next(100_000), random.Next(30_000))))];
        PackedPairs.Write(writer, PairSet.Of(pairs));

        var again = PackedPairs.Read(new ColumnReader(writer.Written));
        Assert.True(pairs.SequenceEqual(again.All()));
        Assert.Equal(PairSet.Of(pairs).Extent(), again.Extent());
    }

    [Fact]
    public void Stored_vintage_is_shorter_and_comes_back_exactly_as_does_one_that_is_spelled_out()
    {
        var random = new Random(4);
        var series = IndexSeries.Of("seattle", Enumerable.Range(0, 120).Select(t => t % 17 == 3
            ? new IndexPoint(Start + t, null, PointSource.Thin)
            : new IndexPoint(Start + t, 100 + random.NextDouble(), PointSource.Deeds)
            {
                Adjusted = 100 + random.NextDouble(),
                StandardError = t == 0 ? 0 : random.NextDouble(),
                Pairs = random.Next(90),
            }));
        var fit = new IndexFit(IndexMethod.CaseShiller, 3, Start, Start, Start, new PairWeights(VarianceModel.Unit));
        var vintage = new Vintage(series, new SeriesFacts("seattle", "Seattle", "King WA"), [])
        {
            Model = new IndexModel(fit, Start - 2, [null, 99.5, .. series.Points.Select((point, t) => t == 9 ? 7 : point.Index ?? 101.25)]),
            Revisions = [.. series.Points.Select(point => new Revision(point.Period, random.NextDouble(), point.Index))],
            FirstPrints = [.. series.Valued().Select(point => new FirstPrint(point.Period, point.Index.Value, point.Period.LastMonth + 2))],
        };

        var (plain, packed) = (Json.Write(vintage), JsonSerializer.Serialize(vintage, StoredJson.Options));
        Assert.InRange(packed.Length, 1, plain.Length / 2);
        Assert.All([plain, packed], json => Assert.Equal(plain, Json.Write(JsonSerializer.Deserialize<Vintage>(json, StoredJson.Options))));
    }

    [Fact]
    public void Six_decimals_are_those_of_the_standard_format_even_beside_a_half()
    {
        var random = new Random(5);
        var halves = Enumerable.Range(0, 20_000).Select(_ => (random.NextInt64(100_000_000_000) + 0.5) / 1e6);
        double[] numbers =
        [
            0, -0.0, 1e-7, -4e-7, 5e-7, 1e-6, 0.9999996, 99_999.9999996, 1e5, 1e20, double.NaN, 0.5078125,
            .. Enumerable.Range(0, 50_000).Select(_ => (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-7, 8))),
            .. halves.SelectMany(half => new[] { half, Math.BitIncrement(half), half - 2e-9, half + 2e-9 }),
        ];
        Assert.DoesNotContain(numbers, number => SixDecimals.Of(number) != number.ToString("F6", CultureInfo.InvariantCulture));
    }
}
