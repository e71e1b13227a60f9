using System.Reflection;
using Hpi.Formats.Tables;
using Parquet.Schema;

namespace Hpi.Formats.Tests.Tables;

public class ParquetFileTests
{
    [Fact]
    public async Task Column_is_read_by_a_field_that_was_never_written_as_in_a_new_process()
    {
        var (number, name) = (new DataField<int>("number"), new DataField<string>("name"));
        using var file = await ParquetFile.Write(new ParquetSchema(number, name), [2], async (group, rows) =>
        {
            await group.Put(number, rows, row => 7 + row);
            await group.PutText(name, rows, row => row == 0 ? "first" : null);
        });

        var (numbers, names) = Assert.Single(await ParquetFile.Read(file, async group =>
            (await group.Get(new DataField<int>("number")), await group.GetText(new DataField<string>("name")))));

        Assert.Equal([7, 8], numbers);
        Assert.Equal<IEnumerable<string>>(["first", null], ParquetFile.Shared(names));
    }

    // A field that one thread gives to a schema while another reads by it gives other values, with no error.
    [Fact]
    public void No_field_or_schema_is_shared_between_threads() => Assert.DoesNotContain(
        typeof(ParquetFile).Assembly.GetTypes()
            .SelectMany(type => type.GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic)),
        field => (field.FieldType.GetElementType() ?? field.FieldType) is var type
            && (type.IsAssignableTo(typeof(Field)) || type == typeof(ParquetSchema)));
}
