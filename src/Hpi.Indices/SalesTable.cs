using System.Globalization;
using System.Text;
using Hpi.Core;
using Hpi.Formats;
using Hpi.Formats.Deeds;
using Hpi.Formats.Layouts;

namespace Hpi.Indices;

/// <summary>Writes sales from memory as a deed file, so that they meet the very checks and rules that a file's rows do.</summary>
internal static class SalesTable
{
    public const int FirstLine = 2;

    /// <summary>The name in notices.</summary>
    private const string Name = "sales";

    public static ReadOptions Reading(ReadOptions options) => options with { DateOrder = DateOrder.Ymd, DecimalMark = DecimalMark.Point };

    public static InputFile Of(List<Sale> sales)
    {
        List<(string Header, Func<Sale, object?> Cell)> own =
        [
            ("sale_date", sale => sale.Date), ("price", sale => sale.Price), ("parcel_id", sale => sale.ParcelId),
            ("county_fips", sale => sale.County), ("zip", sale => sale.Zip), ("neighborhood", sale => sale.Neighborhood),
            ("property_type", sale => sale.IsCondo ? "condo" : "single-family"),
        ];
        var others = sales.SelectMany(sale => sale.Columns?.Keys ?? []).Distinct().ToList();
        string? clash = others.Intersect(own.Select(column => column.Header), StringComparer.OrdinalIgnoreCase).FirstOrDefault();
        InputException.Unless(
            clash is null, "conflicting-settings", $"A sale's columns include {clash}.", "Give it as the sale's property.");
        List<(string Header, Func<Sale, object?> Cell)> columns =
        [
            .. own.Where((column, i) => i < 2 || sales.Count == 0 || sales.Exists(sale => column.Cell(sale) is not null)),
            .. others.Select(header => (header, (Func<Sale, object?>)(sale => sale.Columns?.GetValueOrDefault(header)))),
        ];

        using var bytes = new MemoryStream();
        using (var writer = new StreamWriter(bytes, new UTF8Encoding(encoderShouldEmitUTF8Identifier: false), leaveOpen: true))
        {
            writer.Write(string.Join(',', columns.Select(column => Text(column.Header))) + "\n");
            sales.ForEach(sale => writer.Write(string.Join(',', columns.Select(column => Text(column.Cell(sale)))) + "\n"));
        }

        return InputFile.InMemory(Name, bytes.ToArray());
    }

    private static string Text(object? cell) => cell switch
    {
        null => "",
        DateOnly or DateTime or DateTimeOffset => ((IFormattable)cell).ToString("yyyy-MM-dd", CultureInfo.InvariantCulture),
        bool flag => flag ? "true" : "false",
        IFormattable number and not Enum => number.ToString(null, CultureInfo.InvariantCulture),
        _ => $"\"{$"{cell}".Replace("\"", "\"\"", StringComparison.Ordinal).ReplaceLineEndings(" ")}\"",
    };
}
