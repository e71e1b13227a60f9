namespace Hpi.Core.Deeds;

/// <summary>The columns of a full <see cref="DeedBlock"/>. An optional one is null where no row uses it.</summary>
internal sealed class DeedColumns
{
    public required long[] Ids { get; init; }

    public required byte[] IdText { get; init; }

    public required bool HasAddresses { get; init; }

    public required IdKeys? IdKeys { get; init; }

    public required int[] Days { get; init; }

    public required double[] Prices { get; init; }

    public required int[] Lines { get; init; }

    public required PropertyType[]? Types { get; init; }

    public required DeedFacts[]? Facts { get; init; }

    public required int[]? Zips { get; init; }

    public required string?[]? Neighborhoods { get; init; }

    public required long[]? Documents { get; init; }

    public required float[]? Loans { get; init; }

    public required short[]? YearsBuilt { get; init; }

    public required short[]? YearsRenovated { get; init; }
}
