using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace Hpi.Formats.Stored;

/// <summary>
/// The columns that hold features, beside those of deeds or of sales. Each is named for what it holds, its scale and the feature, as in
/// <c>number_log_living_area</c> or <c>label_category_town</c>. A missing number is NaN.
/// </summary>
internal sealed class FeatureParquet
{
    private const string Number = "number", Label = "label";

    private readonly List<(Feature Feature, DataField Field)> columns;

    private FeatureParquet(IEnumerable<(Feature, DataField)> columns) => this.columns = [.. columns];

    public IEnumerable<DataField> Fields => columns.Select(column => column.Field);

    /// <summary>The columns that some tables need. A feature that no row has still gets one, so that it reads back the same.</summary>
    public static FeatureParquet For(IEnumerable<FeatureTable?> tables) => new(
        from feature in tables.SelectMany(table => table?.Columns ?? []).GroupBy(column => column.Feature)
        let hasLabels = feature.Any(column => column.HasLabels)
        from field in (DataField?[])
        [
            !hasLabels || feature.Any(column => column.HasNumbers) ? new DataField<float>(NameOf(Number, feature.Key)) : null,
            hasLabels ? new DataField<string>(NameOf(Label, feature.Key)) : null,
        ]
        where field is not null
        select (feature.Key, field));

    /// <summary>The columns that a file has. One from before there were features has none.</summary>
    public static FeatureParquet In(ParquetSchema schema) => new(
        from field in schema.DataFields
        let parts = field.Name.Split('_', 3)
        where parts is [Number or Label, _, _]
        select (new Feature(Uri.UnescapeDataString(parts[2]), Names.Parse<FeatureScale>(parts[1], field.Name)), field));

    public async Task Write(ParquetRowGroupWriter group, FeatureTable? table, int first, int rows)
    {
        foreach (var (feature, field) in columns)
        {
            var column = table?.Find(feature);
            await (field is DataField<float> numbers
                ? group.Put(numbers, rows, row => column?.NumberAt(first + row) ?? float.NaN)
                : group.PutText(field, rows, row => column?.LabelAt(first + row)));
        }
    }

    /// <summary>Null where the file has no features.</summary>
    public async Task<FeatureTable?> Read(ParquetRowGroupReader group)
    {
        var table = columns.Count == 0 ? null : new FeatureTable(columns.Select(column => column.Feature), (int)group.RowCount);
        foreach (var (feature, field) in columns)
        {
            var column = table!.Find(feature)!;
            var numbers = field.ClrType == typeof(float) ? await group.Get<float>(field) : null;
            var labels = numbers is null ? ParquetFile.Shared(await group.GetText(field)) : null;
            for (int row = 0; row < group.RowCount; row++)
            {
                column.Set(row, numbers?[row] ?? column.NumberAt(row), labels?[row]);
            }
        }

        return table;
    }

    // Parquet takes a point in a name for a step in a path.
    private static string NameOf(string kind, Feature feature) =>
        $"{kind}_{feature.Scale.Name()}_{Uri.EscapeDataString(feature.Name).Replace(".", "%2E", StringComparison.Ordinal)}";
}
