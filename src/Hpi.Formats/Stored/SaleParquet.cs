using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Core.Pairs;
using Hpi.Core.Time;
using Hpi.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace Hpi.Formats.Stored;

/// <summary>One county's kept sales, each with its place.</summary>
internal static class SaleParquet
{
    // Each use makes a new field, since a schema changes the fields that it is given, and counties are read and written side by side.
    private static DataField<DateOnly> SaleMonth => new("month");
    private static DataField<double> Price => new("price");
    private static DataField<int> Zip => new("zip");
    private static DataField<int> Neighborhood => new("neighborhood");
    private static DataField<long> Property => new("property");
    private static DataField[] Sales => [SaleMonth, Price, Zip, Neighborhood];

    /// <summary>Sales that have their homes' features also get a column for each of those, and one for a key of the property.</summary>
    public static Task<MemoryStream> Write(KeptSales sales)
    {
        var (homes, features) = (sales.Homes, FeatureParquet.For([sales.Homes?.Features]));
        var schema = new ParquetSchema(homes is null ? Sales : [.. Sales, Property, .. features.Fields]);
        return ParquetFile.Write(schema, sales.All().Chunk(ParquetFile.RowsPerGroup).Index(), async (group, chunk) =>
        {
            var (first, rows) = (chunk.Index * ParquetFile.RowsPerGroup, chunk.Item);
            await group.Put(SaleMonth, rows.Length, i => rows[i].Month.FirstDay);
            await group.Put(Price, rows.Length, i => rows[i].Price);
            await group.Put(Zip, rows.Length, i => rows[i].Place.Zip);
            await group.Put(Neighborhood, rows.Length, i => rows[i].Place.Neighborhood);
            if (homes is not null)
            {
                await group.Put(Property, rows.Length, i => homes.Properties[first + i]);
                await features.Write(group, homes.Features, first, rows.Length);
            }
        });
    }

    public static async Task<KeptSales> Read(Stream stream)
    {
        var groups = await ParquetFile.Read(stream, async (group, schema) => (
            Months: await group.Get(SaleMonth), Prices: await group.Get(Price), Places: await PlacesOf(group),
            Properties: group.ColumnExists(Property) ? await group.Get(Property) : null,
            Features: await FeatureParquet.In(schema).Read(group)));
        var sales = KeptSales.Of(
            [.. groups.SelectMany(
                group => group.Months.Select((month, i) => (Days.MonthOf(month.DayNumber), group.Prices[i], group.Places[i])))]);
        if (groups is not [{ Properties: not null }, ..])
        {
            return sales;
        }

        // The sales were written in order of month, so they keep their rows.
        var features = FeatureTable.For(groups.Select(group => group.Features), sales.Count);
        foreach (var (index, group) in groups.Index())
        {
            features.Scatter(group.Features, [.. Enumerable.Range(index * ParquetFile.RowsPerGroup, group.Prices.Length)]);
        }

        return SoldHomes.OfCounty(sales, features, [.. groups.SelectMany(group => group.Properties ?? [])]);
    }

    private static async Task<Place[]> PlacesOf(ParquetRowGroupReader group)
    {
        var (zips, numbers) = (await group.Get(Zip), await group.Get(Neighborhood));
        return [.. zips.Select((code, row) => new Place(code, numbers[row]))];
    }
}
