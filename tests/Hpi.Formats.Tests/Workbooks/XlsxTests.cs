using System.IO.Compression;
using Hpi.Core;
using Hpi.Formats.Tables;
using Hpi.Formats.Tests.Deeds;

namespace Hpi.Formats.Tests.Workbooks;

public class XlsxTests
{
    private const string Main = "xmlns=\"http://schemas.openxmlformats.org/spreadsheetml/2006/main\"";
    private const string Links = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    private const string Strings = """
        <si><t>plain</t></si><si><t xml:space="preserve"> é &amp; &#x1F3E0;&#65;_x000D_</t></si><si/>
        <si><r><rPr><b/><rFont val="宋体"/></rPr><t>ri</t></r><r><t>ch</t></r>
        <rPh sb="0" eb="1"><t>aid</t></rPh><phoneticPr fontId="1"/></si>
        """;

    private const string Styles = """
        <numFmts><numFmt numFmtId="164" formatCode="[$-409]d\-mmm\-yy;@"/><numFmt numFmtId="165" formatCode="0 &quot;days&quot;"/></numFmts>
        <cellXfs><xf/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/><xf numFmtId="46"/>
        <xf numFmtId="14" applyNumberFormat="0"/></cellXfs>
        """;

    private static readonly (string Xml, string Text)[] Cells =
    [
        ("<c t='s'><v>0</v></c><c t='s'><v>2</v></c><c t='s'><v>3</v></c><c t='s'><v>1</v></c>", "plain||rich| é & 🏠A "),
        ("<c t='inlineStr'><is><t>a&lt;b\r\nc</t></is></c><c t='inlineStr'><is><r><t>_x00</t></r><r><t>41_</t></r></is></c>", "a<b c|A"),
        ("<c t='str'><f t='shared' si='0'>A1&amp;\"x\"</f><v>made</v></c><c><f/><v>7</v></c><c><f>1+1</f></c>", "made|7|"),
        ("<c t='b'><v>1</v></c><c t='b'><v>0</v></c><c t='e'><v>#N/A</v></c><c><v/></c>", "True|False||"),
        ("<c><v>007</v></c><c><v>-0</v></c><c><v>120.125</v></c><c t='n'><v>1.5E+15</v></c>", "7|-0|120.1250|1.50000000000000E+015"),
        ("<c s='1'><v>43861</v></c><c s='2'><v>43861.75</v></c><c s='1'><v>59</v></c>", "2020-01-31|2020-01-31T18:00:00|1900-02-28"),
        ("<c s='3'><v>5</v></c><c s='4'><v>1.5</v></c><c s='5'><v>43861</v></c><c s='1'><v>3e6</v></c>", "5|1.12:00:00|43861|3000000"),
        ("\n  <c r='B1' s='9'>\n    <v>1</v>\n  </c>\n  <c><v>2</v></c> <c r='E1' s='1' />\n", "|1|2||"),
    ];

    public static TheoryData<int> Rows => [.. Enumerable.Range(0, Cells.Length)];

    [Theory]
    [MemberData(nameof(Rows))]
    public void Each_kind_of_cell_gives_its_text(int row) =>
        Assert.Equal([$"book\n{Cells[row].Text}\n"], BothReaders.Agreed(Zip(Parts($"<row>{Cells[row].Xml}</row>"))));

    [Fact]
    public void Dates_may_count_from_1904()
    {
        var parts = Parts("<row><c s='1'><v>42399</v></c></row>");
        parts[0].Xml = parts[0].Xml.Replace("date1904='0'", "date1904='1'");
        Assert.Equal(["book\n2020-01-31\n"], BothReaders.Agreed(Zip(parts)));
    }

    [Theory]
    [InlineData(false, "2020-01-31\n")]
    [InlineData(true, "2016-01-30\n")]
    public void Date_system_may_be_spelled_out_as_libreoffice_does(bool isFirstEdition, string text)
    {
        var parts = Parts("<row><c s='1'><v>42399</v></c></row>");
        parts[0].Xml = parts[0].Xml.Replace("date1904='0'", "date1904='true'");
        var edition = isFirstEdition ? Edition.First : Edition.Second;
        using var sheet =
            new StreamReader(Containers.Tables(InputFile.InMemory("book", Zip(parts)), new(), edition: edition).Single().Open());
        Assert.Equal(text, sheet.ReadToEnd());
    }

    [Fact]
    public void Changed_digit_is_refused_by_the_checksum()
    {
        using var packed = new MemoryStream();
        using (var zip = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            foreach (var (path, xml) in Parts("<row><c><v>250000</v></c></row>"))
            {
                using var part = zip.CreateEntry(path, CompressionLevel.NoCompression).Open();
                part.Write(SavedForms.Utf8(xml));
            }
        }

        byte[] bytes = packed.ToArray();
        Assert.Single(Containers.Tables(InputFile.InMemory("book", bytes), new()));
        bytes[bytes.AsSpan().IndexOf("250000"u8)] = (byte)'3';
        var refusal = Assert.Throws<InputException>(() => Containers.Tables(InputFile.InMemory("book", bytes), new()).ToList());
        Assert.Equal("unreadable-file", refusal.Notice.Code);
    }

    [Fact]
    public void Rows_keep_their_numbers_and_take_the_width_of_the_widest() => Assert.Equal(
        ["book, sheet S1\n||\n1||\n||\n||\n||2\n||\n", "book, sheet S2\n", "book, sheet S3\n\n\n"],
        BothReaders.Agreed(Zip(Parts(
            "<row r='2'><c><v>1</v></c></row><row r='5' x14ac:dyDescent='0.2'><c r='C5'><v>2</v></c></row><row/>", "", "<row r='2'/>"))));

    [Theory]
    [InlineData("<row>")]
    [InlineData("<row ht='15'>")]
    public void Rows_and_cells_may_be_longer_than_the_buffer(string start)
    {
        string[] texts = [.. Enumerable.Range(0, 3000).Select(row => new string('a', row == 1500 ? 200_000 : row % 97) + row)];
        string rows = string.Concat(texts.Select(text => $"{start}<c t='str'><v>{text}</v></c></row>"));
        Assert.Equal([$"book\n{string.Join('\n', texts)}\n"], BothReaders.Agreed(Zip(Parts(rows))));
    }

    [Theory]
    [InlineData("<!-- a note --><row><c><v>2</v></c></row>", "2")]
    [InlineData("<row><c t='str'><v><![CDATA[<2>]]></v></c></row>", "<2>")]
    [InlineData("<row><c r='B1'><v>2</v></c><c r='A1'><v>1</v></c></row>", "1|2")]
    [InlineData("<row><c t='d'><v>2020-01-31</v></c></row>", "2020-01-31")]
    [InlineData("<row><c xmlns='other'><v>1</v></c><c><v>2</v></c></row>", "2")]
    public void Library_goes_on_from_a_sheet_in_an_unusual_form(string rows, string text)
    {
        var book = Zip(Parts("<row><c><v>1</v></c></row>", rows, "<row><c><v>3</v></c></row>"));
        Assert.False(BothReaders.AgreeSoFar(book));
        Assert.Equal(["book, sheet S1\n1\n", $"book, sheet S2\n{text}\n", "book, sheet S3\n3\n"], Sheets(book, ReadLimits.Default));
    }

    [Theory]
    [InlineData("<row><c><v>1</v></row>", "unreadable-file")]
    [InlineData("<row><c s='1' s='2'/></row>", "unreadable-file")]
    [InlineData("<row><c t='str'><v>&nbsp;</v></c></row>", "unreadable-file")]
    [InlineData("<row r='26'><c r='D26'/></row>", "over-limit")]
    public void Sheet_that_is_damaged_or_too_large_is_refused(string rows, string code) => Assert.Equal(
        code, Assert.Throws<InputException>(() => Sheets(Zip(Parts(rows)), new ReadLimits { MaxCellsAtOnce = 100 })).Notice.Code);

    [Fact]
    public void Columns_beyond_the_limit_are_left_out() => Assert.Equal(
        ["book\n1|\n"], Sheets(Zip(Parts("<row><c><v>1</v></c><c r='XFD1' s='1'/></row>")), new ReadLimits { MaxColumns = 2 }));

    [Fact]
    public void Damaged_xml_is_read_as_the_library_reads_it_or_left_to_it()
    {
        string[] pieces = "<|>|/|&|\"|'|=| |\r|\0|0|9|-|A|x|:|é|\uFFFF|]]>|<c/>|<v>1</v>|<t>t</t>|<row/>| r='3'|&#9;|&#0;|".Split('|');
        string rows = string.Concat(Cells.Select((row, at) => $"<row r='{at + 1}' x14ac:dyDescent='0.2'>{row.Xml}</row>"));
        var (random, taken) = (new Random(20), 0);
        for (int round = 0; round < 3000; round++)
        {
            var parts = Parts(rows);
            ref string xml = ref parts[Math.Min(random.Next(8), parts.Length - 1)].Xml;
            int at = random.Next(xml.Length - 3);
            xml = xml[..at] + pieces[random.Next(pieces.Length)] + xml[(at + random.Next(3))..];
            taken += BothReaders.AgreeSoFar(Zip(parts)) ? 1 : 0;
        }

        Assert.InRange(taken, 200, 2000);
    }

    private static List<string> Sheets(byte[] book, ReadLimits limits) =>
        [.. Workbook.Sheets(InputFile.InMemory("book", book), limits).Select(BothReaders.Text)];

    private static byte[] Zip((string Path, string Xml)[] parts) =>
        SavedForms.Zip(Array.ConvertAll(parts, part => (part.Path, SavedForms.Utf8(part.Xml))));

    private static (string Path, string Xml)[] Parts(params string[] sheets)
    {
        string Each(Func<int, string> part) => string.Concat(Enumerable.Range(1, sheets.Length).Select(part));
        return
        [
            ("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Links}'><workbookPr date1904='0'/>"
                + $"<sheets>{Each(n => $"<sheet name='S{n}' sheetId='{n}' r:id='id{n}'/>")}</sheets></workbook>"),
            ("xl/_rels/workbook.xml.rels", "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + $"{Each(n => $"<Relationship Id='id{n}' Target='{(n == 2 ? "/xl/" : "")}sheets/{n}.xml'/>")}</Relationships>"),
            ("xl/styles.xml", $"<styleSheet {Main}>{Styles}</styleSheet>"),
            ("xl/sharedStrings.xml", $"\uFEFF<?xml version='1.0' encoding='UTF-8'?><sst {Main} count='4'>{Strings}</sst>"),
            .. sheets.Select((rows, at) => ($"xl/sheets/{at + 1}.xml",
                $"<worksheet {Main} xmlns:x14ac='excel'><cols><col min='1' max='2' width='9'/></cols>"
                    + (rows.Length == 0 ? "<sheetData/>" : $"<sheetData>{rows}</sheetData>")
                    + "<mergeCells><mergeCell ref='A1:B1'/></mergeCells><rowBreaks count='0'/></worksheet>")),
        ];
    }
}
