using System.Text;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace Hpi.Formats.Stored;

/// <summary>One county's normalized deeds from one file.</summary>
/// <remarks>
/// Users may read these files. The property_type is 0 to 6: single-family, condo, co-op, multi-family, land, other and unknown. The
/// facts are a sum of 1 for not market, 2 related parties, 4 repossession, 8 multi-parcel, 16 appraisal, 32 new construction,
/// 64 distress, 128 not a conventional loan, and 256 a prior sale in another sale's row. A year of 0 stands for none.
/// </remarks>
internal static class DeedParquet
{
    // Each use makes a new field, since a schema changes the fields that it is given, and counties are read and written side by side.
    private static DataField<string> Parcel => new("parcel_id");
    private static DataField<string> Neighborhood => new("neighborhood");
    private static DataField<DateOnly> Date => new("sale_date");
    private static DataField<double> Price => new("price");
    private static DataField<int> Line => new("line");
    private static DataField<int> Type => new("property_type");
    private static DataField<int> Facts => new("facts");
    private static DataField<int> Zip => new("zip");
    private static DataField<long> Document => new("document");
    private static DataField<float> Loan => new("loan_amount");
    private static DataField<int> YearBuilt => new("year_built");
    private static DataField<int> YearRenovated => new("year_renovated");
    private static DataField[] Always => [Parcel, Date, Price, Line, Type, Facts, Zip, Document, Loan];

    /// <summary>The columns that the first stores lacked are there only where some deed has a value for them.</summary>
    public static Task<MemoryStream> Write(IReadOnlyList<DeedBlock> blocks)
    {
        var extras = new List<(DataField Field, Func<ParquetRowGroupWriter, DeedBlock, Task> Write)>();
        if (blocks.Any(block => block.HasNeighborhoods))
        {
            extras.Add((Neighborhood, (group, block) => group.PutText(Neighborhood, block.Count, block.NeighborhoodAt)));
        }

        if (blocks.Any(block => block.HasYears))
        {
            extras.Add((YearBuilt, (group, block) => group.Put(YearBuilt, block.Count, block.YearBuiltAt)));
            extras.Add((YearRenovated, (group, block) => group.Put(YearRenovated, block.Count, block.YearRenovatedAt)));
        }

        var features = FeatureParquet.For(blocks.Select(block => block.Features));
        var schema = new ParquetSchema([.. Always, .. extras.Select(extra => extra.Field), .. features.Fields]);
        return ParquetFile.Write(schema, blocks, async (group, block) =>
        {
            await Write(group, block);
            foreach (var extra in extras)
            {
                await extra.Write(group, block);
            }

            await features.Write(group, block.Features, 0, block.Count);
        });
    }

    public static Task<List<DeedBlock>> Read(Stream stream, string file, County county) => ParquetFile.Read(stream, async (group, schema) =>
    {
        var (parcels, dates, prices, lines) =
            (await group.GetText(Parcel), await group.Get(Date), await group.Get(Price), await group.Get(Line));
        var (types, facts, zips) = (await group.Get(Type), await group.Get(Facts), await group.Get(Zip));
        var (documents, loans) = (await group.Get(Document), await group.Get(Loan));
        var neighborhoods = group.ColumnExists(Neighborhood) ? ParquetFile.Shared(await group.GetText(Neighborhood)) : null;
        var built = group.ColumnExists(YearBuilt) ? await group.Get(YearBuilt) : null;
        var renovated = group.ColumnExists(YearRenovated) ? await group.Get(YearRenovated) : null;
        var features = await FeatureParquet.In(schema).Read(group);
        var block = new DeedBlock(file, parcels.Length);
        var spelling = new byte[Encoding.UTF8.GetMaxByteCount(parcels.Max(parcel => parcel?.Length) ?? 0)];
        for (int row = 0; row < parcels.Length; row++)
        {
            block.Add(new Deed
            {
                County = county,
                Property = PropertyId.Of(spelling.AsSpan(0, Encoding.UTF8.GetBytes(parcels[row].GetValueOrDefault().Span, spelling))),
                Date = dates[row],
                Price = prices[row],
                Line = lines[row],
                Type = (PropertyType)types[row],
                Facts = (DeedFacts)facts[row],
                Zip = zips[row],
                Neighborhood = neighborhoods?[row],
                Document = documents[row],
                Loan = loans[row],
                YearBuilt = built?[row] ?? 0,
                YearRenovated = renovated?[row] ?? 0,
                Features = new(features, row),
            });
        }

        return block;
    });

    private static async Task Write(ParquetRowGroupWriter group, DeedBlock block)
    {
        await group.Put(Parcel, block.Count, block.PropertyAt);
        await group.Put(Date, block.Count, row => DateOnly.FromDayNumber(block.Days[row]));
        await group.Put(Price, block.Count, row => block.Prices[row]);
        await group.Put(Line, block.Count, block.LineAt);
        await group.Put(Type, block.Count, row => (int)block.TypeAt(row));
        await group.Put(Facts, block.Count, row => (int)block.FactsAt(row));
        await group.Put(Zip, block.Count, block.ZipAt);
        await group.Put(Document, block.Count, row => block.Documents.IsEmpty ? 0 : block.Documents[row]);
        await group.Put(Loan, block.Count, row => block.Loans.IsEmpty ? 0 : block.Loans[row]);
    }
}
