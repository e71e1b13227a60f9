using System.Buffers;
using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Hpi.Core.Geography;
using Hpi.Core.Machine;

namespace Hpi.Core.Deeds;

/// <summary>Memory for the columns that every block has.</summary>
internal sealed class DeedArena
{
    public Arena<ushort> Shorts { get; } = new();

    public Arena<int> Ints { get; } = new();

    public Arena<uint> Unsigned { get; } = new();

    public Arena<long> Longs { get; } = new();

    public Arena<double> Doubles { get; } = new();
}

/// <summary>A deed's place among a county's blocks.</summary>
internal readonly record struct DeedPlace(int Block, int Row);

/// <summary>The unused rows at the end of a block, which a reader may fill directly.</summary>
internal readonly ref struct DeedRoom
{
    public Span<long> Ids { get; init; }

    public Span<int> Days { get; init; }

    public Span<double> Prices { get; init; }
}

/// <summary>
/// A run of deeds from one file, held as columns: ten million rows are a few hundred arrays, not ten million objects.
/// One thread fills a block. Screening may then rearrange its rows, each of which keeps its line.
/// An optional column takes no memory until a row uses it.
/// </summary>
/// <param name="arena">Shared memory, for a block that lives as long as the other blocks of its file. See <see cref="Pack"/>.</param>
internal sealed class DeedBlock(string file, int capacity, DeedArena? arena = null)
{
    // These four are written while the block is filled, and are empty once it is packed.
    private ArraySegment<long> ids = Fresh<long>(capacity, arena);
    private ArraySegment<int> days = Fresh<int>(capacity, arena);
    private ArraySegment<double> prices = Fresh<double>(capacity, arena);
    private ArraySegment<int> lines = Fresh<int>(capacity, arena);
    private PackedColumns? packed;
    private PropertyType[]? types;
    private DeedFacts[]? facts;
    private int[]? zips;
    private string?[]? neighborhoods;
    private long[]? documents;
    private float[]? loans;
    private short[]? yearsBuilt;
    private short[]? yearsRenovated;
    private County[]? counties;
    private County firstCounty = County.Unknown;
    private byte[] text = [];
    private int textLength;

    /// <summary>A full block of one county, which takes the columns as its own.</summary>
    public DeedBlock(string file, County county, DeedColumns columns)
        : this(file, capacity: 0)
    {
        (firstCounty, Count) = (county, columns.Ids.Length);
        (ids, days, prices, lines) = (columns.Ids, columns.Days, columns.Prices, columns.Lines);
        (text, textLength, HasAddresses, IdKeys) = (columns.IdText, columns.IdText.Length, columns.HasAddresses, columns.IdKeys);
        (types, facts, zips, neighborhoods) = (columns.Types, columns.Facts, columns.Zips, columns.Neighborhoods);
        (documents, loans, yearsBuilt, yearsRenovated) = (columns.Documents, columns.Loans, columns.YearsBuilt, columns.YearsRenovated);
    }

    public static DateOnly EarliestDate => Time.Days.Earliest;

    public static DateOnly LatestDate => Time.Days.Latest;

    /// <summary>The source file's name, as messages show it.</summary>
    public string File => file;

    public int Count { get; private set; }

    /// <summary>The county of every row, or null where the rows differ.</summary>
    public County? OnlyCounty => counties is null ? firstCounty : null;

    public bool HasNeighborhoods => neighborhoods is not null;

    /// <summary>Whether any row has a ZIP code or a neighborhood.</summary>
    public bool HasPlaces => zips is not null || HasNeighborhoods;

    /// <summary>Whether any row has a year built or a year renovated.</summary>
    public bool HasYears => yearsBuilt is not null || yearsRenovated is not null;

    /// <summary>Null where the deeds were read without them.</summary>
    public FeatureTable? Features { get; private set; }

    public bool HasTextIds => textLength > 0;

    /// <summary>Whether any row's id is made of an address.</summary>
    public bool HasAddresses { get; private set; }

    /// <summary>A numeric id is held as its number. A text id is a negative reference, which <see cref="PropertyAt"/> resolves.</summary>
    public LongColumn Ids => packed is null ? new(ids[..Count]) : packed.Ids;

    /// <summary>The bytes that the text ids refer to.</summary>
    public ReadOnlySpan<byte> IdText => text.AsSpan(0, textLength);

    /// <summary>The keys of the ids, where they were worked out earlier and no row has been added or moved since.</summary>
    public IdKeys? IdKeys { get => field?.Grouped.Length == Count ? field : null; set; }

    /// <summary>Each date's <see cref="DateOnly.DayNumber"/>.</summary>
    public IntColumn Days
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => packed is null ? new(days[..Count]) : packed.Days;
    }

    public AmountColumn Prices
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => packed is null ? new(prices[..Count]) : packed.Prices;
    }

    // Each of these is empty where every row has the default.
    public ReadOnlySpan<PropertyType> Types => Filled(types);

    public ReadOnlySpan<DeedFacts> Facts => Filled(facts);

    public ReadOnlySpan<int> Zips => Filled(zips);

    public ReadOnlySpan<long> Documents => Filled(documents);

    public ReadOnlySpan<float> Loans => Filled(loans);

    public ReadOnlySpan<short> YearsBuilt => Filled(yearsBuilt);

    public ReadOnlySpan<short> YearsRenovated => Filled(yearsRenovated);

    public Deed this[int row] => new()
    {
        County = counties?[row] ?? firstCounty,
        Property = PropertyAt(row),
        Date = DateOnly.FromDayNumber(DayAt(row)),
        Price = PriceAt(row),
        Line = LineAt(row),
        Type = TypeAt(row),
        Facts = FactsAt(row),
        Zip = ZipAt(row),
        Neighborhood = NeighborhoodAt(row),
        Document = documents?[row] ?? 0,
        Loan = loans?[row] ?? 0,
        YearBuilt = YearBuiltAt(row),
        YearRenovated = YearRenovatedAt(row),
        Features = new(Features, row),
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PropertyType TypeAt(int row) => types?[row] ?? default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public DeedFacts FactsAt(int row) => facts?[row] ?? default;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DayAt(int row) => packed is null ? days[row] : packed.Days[row];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PriceAt(int row) => packed is null ? prices[row] : packed.Prices[row];

    public int LineAt(int row) => packed is null ? lines[row] : packed.Lines[row];

    public int YearBuiltAt(int row) => yearsBuilt?[row] ?? 0;

    public int YearRenovatedAt(int row) => yearsRenovated?[row] ?? 0;

    public int ZipAt(int row) => zips?[row] ?? 0;

    public string? NeighborhoodAt(int row) => neighborhoods?[row];

    /// <param name="named">Those of the block's county.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Place PlaceAt(int row, Neighborhoods named) => new(ZipAt(row), named.NumberOf(NeighborhoodAt(row)));

    /// <summary>The neighborhood of each row that has one.</summary>
    public IEnumerable<string> NeighborhoodNames() => neighborhoods?.OfType<string>() ?? [];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public PropertyId PropertyAt(int row)
    {
        long id = packed is null ? ids[row] : packed.Ids[row];
        if (id >= 0)
        {
            return new PropertyId(id);
        }

        var entry = text.AsSpan((int)~id);
        return new PropertyId(entry.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(entry)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(scoped in Deed deed)
    {
        int row = Count;
        if (row == ids.Count)
        {
            Grow();
        }

        ids[row] = deed.Property.Text.IsEmpty ? deed.Property.Number : ~(long)AddText(deed.Property.Text);
        days[row] = deed.Date.DayNumber;
        prices[row] = deed.Price;
        lines[row] = deed.Line;
        SetIf(deed.Type != default, ref types, deed.Type);
        SetIf(deed.Facts != default, ref facts, deed.Facts);
        SetIf(deed.Zip != 0, ref zips, deed.Zip);
        SetIf(deed.Neighborhood is not null, ref neighborhoods, deed.Neighborhood);
        SetIf(deed.Document != 0, ref documents, deed.Document);
        SetIf(deed.Loan != 0, ref loans, deed.Loan);
        SetIf(deed.YearBuilt != 0, ref yearsBuilt, (short)deed.YearBuilt);
        SetIf(deed.YearRenovated != 0, ref yearsRenovated, (short)deed.YearRenovated);
        if (deed.Features.Table is { } features)
        {
            (Features ??= new FeatureTable(features.Features, ids.Count)).Set(row, features, deed.Features.Row);
        }

        if (counties is not null || !ReferenceEquals(deed.County, firstCounty))
        {
            SetCounty(deed.County);
        }

        Count = row + 1;
    }

    /// <summary>The room after the last row, for a reader to fill with deeds that have a numeric id and no optional field.</summary>
    public DeedRoom Room() => new() { Ids = ids.AsSpan(Count), Days = days.AsSpan(Count), Prices = prices.AsSpan(Count) };

    /// <summary>
    /// Adds the first rows that were written to the <see cref="Room"/>. They get consecutive lines, and the county of the earlier rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddFromRoom(int rows, int firstLine)
    {
        foreach (ref int line in lines.AsSpan(Count, rows))
        {
            line = firstLine++;
        }

        Count += rows;
    }

    /// <summary>
    /// Ends the filling of a block that has an arena, and moves its ids, dates, prices and lines there, in half the bytes where they fit.
    /// Until now they were in borrowed memory, which stays in the processor's cache from one block to the next.
    /// </summary>
    public void Pack()
    {
        if (arena is null || packed is not null)
        {
            return;
        }

        packed = new PackedColumns(
            LongColumn.Of(ids.AsSpan(0, Count), arena.Unsigned, arena.Longs),
            IntColumn.Of(days.AsSpan(0, Count), arena.Shorts, arena.Ints),
            AmountColumn.Of(prices.AsSpan(0, Count), arena.Ints, arena.Doubles),
            IntColumn.Of(lines.AsSpan(0, Count), arena.Shorts, arena.Ints));
        (ids, days, prices, lines) = (GivenBack(ids), GivenBack(days), GivenBack(prices), GivenBack(lines));
    }

    /// <summary>Moves each row to a new place.</summary>
    public void Rearrange(Permutation rows)
    {
        IdKeys = null;
        Ids.Rearrange(rows);
        Days.Rearrange(rows);
        Prices.Rearrange(rows);
        (packed?.Lines ?? new(lines)).Rearrange(rows);
        rows.Apply(types);
        rows.Apply(facts);
        rows.Apply(zips);
        rows.Apply(neighborhoods);
        rows.Apply(documents);
        rows.Apply(loans);
        rows.Apply(yearsBuilt);
        rows.Apply(yearsRenovated);
        rows.Apply(counties);
        Features?.Rearrange(rows);
    }

    private static ArraySegment<T> Fresh<T>(int size, DeedArena? arena) where T : unmanaged =>
        arena is null ? Arena.Allocate<T>(size) : new(ArrayPool<T>.Shared.Rent(size), 0, size);

    private static ArraySegment<T> GivenBack<T>(ArraySegment<T> borrowed)
    {
        ArrayPool<T>.Shared.Return(borrowed.Array!);
        return ArraySegment<T>.Empty;
    }

    private ReadOnlySpan<T> Filled<T>(T[]? column) => column is null ? [] : column.AsSpan(0, Count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetIf<T>(bool present, ref T[]? column, T value)
    {
        if (present)
        {
            (column ??= new T[ids.Count])[Count] = value;
        }
    }

    private void SetCounty(County county)
    {
        if (Count == 0)
        {
            firstCounty = county;
        }
        else if (counties is null && county != firstCounty)
        {
            counties = new County[ids.Count];
            Array.Fill(counties, firstCounty, 0, Count);
        }

        counties?[Count] = county;
    }

    private int AddText(ReadOnlySpan<byte> id)
    {
        int start = textLength;
        HasAddresses |= new PropertyId(id).IsAddress();
        textLength += sizeof(int) + id.Length;
        if (textLength > text.Length)
        {
            Array.Resize(ref text, Math.Max(textLength + text.Length / 2, ids.Count * (sizeof(int) + Math.Min(id.Length, 32))));
        }

        BinaryPrimitives.WriteInt32LittleEndian(text.AsSpan(start), id.Length);
        id.CopyTo(text.AsSpan(start + sizeof(int)));
        return start;
    }

    private void Grow()
    {
        int size = Math.Max(16, ids.Count * 2);
        (ids, days, prices, lines) = (Longer(ids, size), Longer(days, size), Longer(prices, size), Longer(lines, size));
        types = Resized(types, size);
        facts = Resized(facts, size);
        zips = Resized(zips, size);
        neighborhoods = Resized(neighborhoods, size);
        documents = Resized(documents, size);
        loans = Resized(loans, size);
        yearsBuilt = Resized(yearsBuilt, size);
        yearsRenovated = Resized(yearsRenovated, size);
        counties = Resized(counties, size);
        Features = Features?.Grown(Count, size);
    }

    private ArraySegment<T> Longer<T>(ArraySegment<T> column, int size) where T : unmanaged
    {
        var longer = Fresh<T>(size, arena);
        column[..Count].CopyTo(longer);
        return longer;
    }

    private static T[]? Resized<T>(T[]? column, int size)
    {
        if (column is not null)
        {
            Array.Resize(ref column, size);
        }

        return column;
    }

    private sealed class PackedColumns(LongColumn ids, IntColumn days, AmountColumn prices, IntColumn lines)
    {
        public readonly LongColumn Ids = ids;
        public readonly IntColumn Days = days;
        public readonly AmountColumn Prices = prices;
        public readonly IntColumn Lines = lines;
    }
}
