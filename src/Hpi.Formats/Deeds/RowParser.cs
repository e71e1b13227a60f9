using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using Hpi.Core;
using Hpi.Core.Deeds;
using Hpi.Core.Geography;
using Hpi.Formats.Deeds.Values;
using Hpi.Formats.Layouts;
using Hpi.Formats.Tables;

namespace Hpi.Formats.Deeds;

/// <param name="MayBeFooter">Whether the row looks like a total or a note. At the end of a table, such a row is skipped.</param>
internal sealed record Rejection(RejectedRow Row, RowFault Fault, bool MayBeFooter);

/// <param name="WrittenIds">By line, the parcel ids as the file has them, where those were asked for.</param>
internal sealed record ParsedChunk(DeedBlock Block, List<Rejection> Rejections, Tally Tally, Dictionary<int, string>? WrittenIds);

/// <summary>Turns the rows of one chunk into deeds, on one thread.</summary>
internal sealed class RowParser(TablePlan plan, Conventions conventions, Chunk chunk, DeedArena? arena = null)
{
    public const long HighestPrice = 1_000_000_000_000;
    private const int LongestId = 100;

    private readonly Body body = plan.Binding.Body;
    private readonly RowReader row = plan.Binding.Body.Rows(chunk);
    private readonly DeedBlock block = new(plan.Binding.Body.Table.Name, chunk.Lines + 1, arena);
    private readonly List<Rejection> rejections = [];
    private readonly Tally tally = new();
    private readonly FieldSource?[] sources = Array.ConvertAll(Fields.All, field => FieldSource.Of(plan.Binding, field));
    private readonly byte[] addressId = new byte[Addresses.IdLength];
    private readonly int width = plan.Binding.Body.Header.Names.Length;
    private readonly County county = plan.Counties.Fallback;
    private readonly int today = plan.Today.DayNumber;
    private readonly int thisYear = plan.Today.Year;
    private readonly Edition edition = plan.Binding.Layout.Edition;
    private readonly Dictionary<int, string>? writtenIds = plan.KeepsWrittenIds ? [] : null;
    private RowText? rowText;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ParsedChunk Parse()
    {
        var own = new Sale(sources, OptionalFields.AreIn(plan.Binding) ? new OptionalFields(plan, conventions, sources, row, tally) : null);
        var others = plan.Binding.OtherSales.ConvertAll(OtherSale);
        var (plain, keeps) = (own.Optional is null ? PlainRows.Of(plan) : null, body.Filter?.NewTest());
        while (row.MoveNext())
        {
            if (keeps?.Invoke(row) == false)
            {
                tally.OtherRecords += row.IsBlank ? 0 : 1;
            }
            else if (row.Count == width || body.Fits(row))
            {
                ParseRow(own, others);
            }
            else
            {
                Reject(own, RowFault.WrongWidth, $": {row.Count} for {width}");
            }

            plain?.ReadWhilePlain(row, block);
        }

        own.Optional?.Finish();
        others.ForEach(sale => sale.Optional?.Finish());
        block.Pack();
        tally.Deeds = block.Count;
        return new ParsedChunk(block, rejections, tally, writtenIds);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Cell(Field field) => sources[(int)field] is { } source ? source.In(row) : [];

    /// <summary>A further sale in the row has the property's fields, and of the rest only its own and the layout's constants.</summary>
    private Sale OtherSale(SaleColumns sale)
    {
        var own = Array.ConvertAll(Fields.All, field => sale.Columns.TryGetValue(field, out var columns) ? new FieldSource(field, columns)
            : !field.IsOfSale() || plan.Binding.Layout.Constants.ContainsKey(field) ? sources[(int)field]
            : null);
        return new Sale(own, new OptionalFields(plan, conventions, own, row, tally) { Facts = DeedFacts.PriorSale });
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ParseRow(Sale own, List<Sale> others)
    {
        // Every cell is read before any is judged, so that the evidence for a column's format does not depend on the format tried.
        tally.Dates.Line = tally.Amounts.Line = row.Line;
        var idCell = Cell(Field.ParcelId);
        long number = CellText.Digits(idCell);
        var id = new PropertyId(number);
        var idFault = number > 0 ? RowFault.None : ReadParcel(idCell, out id);
        writtenIds?[row.Line] = sources[(int)Field.ParcelId]?.Written(row) ?? "";
        if (plan.Lookup is { } lookup)
        {
            Join(lookup, idFault == RowFault.None ? lookup.Find(id) : null);
        }

        var (day, price) = DayAndPrice(own);
        if (idFault == RowFault.NoParcelId && (idFault = ReadAddress(day, price)) == RowFault.None)
        {
            id = new PropertyId(addressId);
        }

        if (idFault != RowFault.None && plan.Features is not null)
        {
            // The sale is kept as that of a property of its own.
            RowIds.Write((rowText ??= new RowText(plan.Binding)).Of(row), day, price, row.Line, addressId);
            id = new PropertyId(addressId);
            idFault = RowFault.None;
        }

        long repeatedHeaders = tally.RepeatedHeaders;
        Add(own, id, idFault, day, price);
        for (int i = 0; i < others.Count && idFault == RowFault.None && tally.RepeatedHeaders == repeatedHeaders; i++)
        {
            AddIfGiven(others[i], id);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (int Day, double Price) DayAndPrice(Sale sale)
    {
        int day = sale.Sources[(int)Field.SaleDate] is { } date ? DayOf(date.In(row), sale)
            : sale.Sources[(int)Field.SaleMonth] is null ? Dates.OfYear(sale.In(row, Field.SaleYear), thisYear)
            : Dates.FromParts(sale.In(row, Field.SaleYear), sale.In(row, Field.SaleMonth), sale.In(row, Field.SaleDay), thisYear);
        var cell = sale.In(row, Field.Price);
        return (day, CellText.Digits(cell) is >= 0 and long whole ? whole : Amounts.Parse(cell, conventions.DecimalMark, tally.Amounts));
    }

    /// <summary>Where a row's own sale has a year in place of a date, its other sales may have too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int DayOf(ReadOnlySpan<byte> cell, Sale sale) => cell.Length == 4 && sale.Sources != sources && plan.Binding.IsYearOnly
        ? Dates.OfYear(cell, thisYear)
        : Dates.Parse(cell, conventions.DateOrder, thisYear, tally.Dates);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add(Sale sale, scoped in PropertyId id, RowFault idFault, int day, double price)
    {
        if ((uint)day > today || price is not (>= 0 and < HighestPrice) || idFault != RowFault.None)
        {
            RejectValues(sale, day, price, idFault);
        }
        else if (sale.Optional is not { } optional)
        {
            block.Add(new Deed { County = county, Property = id, Date = DateOnly.FromDayNumber(day), Price = price, Line = row.Line });
        }
        else if (!optional.TryAdd(block, id, day, price))
        {
            Reject(sale, RowFault.UnknownCounty, QuotedIfSafe(Cell(plan.Counties.Field)) + ". Give its FIPS code, or its name and state");
        }
    }

    /// <summary>Many properties have no prior sale, so one with no date or no price is no fault of the row.</summary>
    private void AddIfGiven(Sale sale, scoped in PropertyId id)
    {
        var (day, price) = DayAndPrice(sale);
        bool lacksDate = day == Dates.Placeholder || CellText.IsMissing(sale.DateIn(row));
        if (lacksDate || CellText.IsMissing(sale.In(row, Field.Price)))
        {
            tally.HalfSales += !lacksDate || price > 0 ? 1 : 0;
            return;
        }

        Add(sale, id, RowFault.None, day, price);
    }

    private void Join(Lookup lookup, byte[][]? values)
    {
        tally.Unjoined += values is null && !row.IsBlank ? 1 : 0;
        for (int at = 0; at < lookup.Fields.Length; at++)
        {
            sources[(int)lookup.Fields[at]]!.Value = values?[at] ?? [];
        }
    }

    /// <summary>Reads the parcel id, and returns what is wrong with it, if anything.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private RowFault ReadParcel(ReadOnlySpan<byte> cell, out PropertyId id)
    {
        cell = CellText.WithoutPointZero(cell).TrimStart(Addresses.Mark);
        id = CellText.Digits(cell) is >= 0 and long number ? new PropertyId(number) : new PropertyId(cell);
        if (CellText.IsMissing(cell) || CellText.StandsForSeveral(cell))
        {
            return RowFault.NoParcelId;
        }

        if (!CellText.HasLetterOrNonZero(cell))
        {
            tally.ZeroIds += cell.Contains((byte)'0') ? 1 : 0;
            return conventions.ZeroIsNoId || !cell.Contains((byte)'0') ? RowFault.NoParcelId : RowFault.None;
        }

        if (cell is [>= (byte)'1' and <= (byte)'9', (byte)'.' or (byte)',' or (byte)'E' or (byte)'e', ..]
            && cell.IndexOf((byte)'+') is > 1 and int plus
            && (cell[plus - 1] | 32) == 'e')
        {
            // R writes 100000 as 1e+05, which is exact. A spreadsheet's 4.74119E+11 is rounded, and many parcels would share it.
            bool isExact = cell[plus - 1] == 'e'
                && double.TryParse(cell, CultureInfo.InvariantCulture, out double value)
                && value < 1e15 && double.IsInteger(value) && (id = new PropertyId((long)value)).Number > 0;
            return isExact ? RowFault.None : RowFault.RoundedParcelId;
        }

        return cell.Length > LongestId ? RowFault.LongParcelId : RowFault.None;
    }

    private RowFault ReadAddress(int day, double price)
    {
        var address = Cell(Field.Address);
        var unit = CellText.WithoutPointZero(CellText.EmptyIfMissing(Cell(Field.Unit)));
        var place = CellText.EmptyIfMissing(Cell(sources[(int)Field.Zip] is null ? Field.City : Field.Zip));
        bool hasParcels = sources[(int)Field.ParcelId] is not null;
        if (!hasParcels && sources[(int)Field.Address] is null)
        {
            if (plan.Binding.OtherSales.Count == 0)
            {
                return RowFault.NoParcelId;
            }

            // In a file of pairs with no ids, each row is a property.
            Addresses.WriteVagueId(Encoding.UTF8.GetBytes($"{body.Table.Name} {row.Line}"), day, price, addressId);
            return RowFault.None;
        }

        if (CellText.IsMissing(address))
        {
            return hasParcels ? RowFault.NoParcelId : RowFault.NoAddress;
        }

        if (Addresses.TryWriteId(address, unit, place, addressId, edition))
        {
            return RowFault.None;
        }

        // Where addresses are all that a file has, whole districts may have no numbers. Their sales are real, though they make no pairs.
        if (hasParcels || edition == Edition.First)
        {
            return RowFault.NoHouseNumber;
        }

        Addresses.WriteVagueId(address, day, price, addressId);
        tally.VagueAddresses += (uint)day <= today && price >= 0 && plan.Binding.OtherSales.Count == 0 ? 1 : 0;
        return RowFault.None;
    }

    private void RejectValues(Sale sale, int day, double price, RowFault idFault)
    {
        var dateCell = sale.DateIn(row);
        var priceCell = sale.In(row, Field.Price);
        if ((uint)day > today)
        {
            Reject(sale, day > 0 ? RowFault.FutureDate : day == Dates.Placeholder ? RowFault.PlaceholderDate
                : CellText.IsMissing(dateCell) ? RowFault.NoDate : RowFault.UnreadableDate, QuotedIfSafe(dateCell));
        }
        else if (idFault == RowFault.None)
        {
            Reject(sale, price < 0 ? RowFault.NegativePrice : price > 0 ? RowFault.HugePrice
                : CellText.IsMissing(priceCell) ? RowFault.NoPrice : RowFault.UnreadablePrice, QuotedIfSafe(priceCell));
        }
        else
        {
            Reject(sale, idFault, "");
        }
    }

    /// <summary>Quotes a cell for a message. A cell with letters might be a person's name in the wrong column, and is left out.</summary>
    private static string QuotedIfSafe(ReadOnlySpan<byte> cell) =>
        cell.Length is > 0 and <= 32 && !cell.ContainsAnyExceptInRange((byte)' ', (byte)'@')
            ? $": \"{Encoding.ASCII.GetString(cell)}\""
            : "";

    private void Reject(Sale sale, RowFault fault, string detail)
    {
        if (row.IsBlank)
        {
            return;
        }

        var cells = Array.FindAll(row.Texts(), cell => cell.Length > 0);
        if (cells.SequenceEqual(body.Header.Names.Where(name => name.Length > 0)))
        {
            tally.RepeatedHeaders++;
            return;
        }

        bool mayBeFooter = Footers.MayBeFooter(cells, width, hasDate: sale.DateIn(row).ContainsAnyInRange((byte)'0', (byte)'9'));
        bool isPrior = sale.Sources != sources;
        string cause = (isPrior ? "in a prior sale, " : "") + fault.Text() + detail;
        var rejected = new RejectedRow(body.Table.Name, row.Line, cause, row.ToString()) { IsOfPriorSale = isPrior };
        rejections.Add(new Rejection(rejected, fault, mayBeFooter));
    }

    /// <summary>Where the fields of one of a row's sales come from.</summary>
    /// <param name="Optional">Null where it has only an id, a date and a price.</param>
    private sealed record Sale(FieldSource?[] Sources, OptionalFields? Optional)
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<byte> In(RowReader row, Field field) => Sources[(int)field] is { } source ? source.In(row) : [];

        public ReadOnlySpan<byte> DateIn(RowReader row) => In(row, Sources[(int)Field.SaleDate] is null ? Field.SaleYear : Field.SaleDate);
    }
}
