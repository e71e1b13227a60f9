namespace Hpi.Core.Time;

/// <summary>A calendar month, written <c>2016-10</c>.</summary>
/// <param name="Ordinal">Months since January of year 0, so that consecutive months differ by one.</param>
internal readonly record struct Month(int Ordinal) : IComparable<Month>
{
    /// <summary>The month in which an index is 100, wherever it has a value then.</summary>
    public static Month StandardBase => Of(2000, 1);

    public int Year => Ordinal / 12;

    /// <summary>1 for January.</summary>
    public int OfYear => Ordinal % 12 + 1;

    public DateOnly FirstDay => new(Year, OfYear, 1);

    public DateOnly LastDay => FirstDay.AddMonths(1).AddDays(-1);

    public static Month Of(int year, int month) => new(year * 12 + month - 1);

    public static Month Of(DateOnly date) => Of(date.Year, date.Month);

    public static Month? TryParse(string text) =>
        Period.TryParse(text) is { Frequency: Frequency.Monthly } period ? period.FirstMonth : null;

    /// <param name="place">The option or setting that holds the text, for the message.</param>
    public static Month Parse(string text, string place) =>
        TryParse(text) ?? throw new InputException("bad-setting", $"{place}: \"{text}\" is not a month.", "Write it like 2016-10.");

    /// <summary>The period that holds this month.</summary>
    public Period In(Frequency frequency) => new(frequency, Ordinal / frequency.Months());

    public int CompareTo(Month other) => Ordinal.CompareTo(other.Ordinal);

    public override string ToString() => $"{Year:D4}-{OfYear:D2}";

    public static implicit operator Period(Month month) => new(Frequency.Monthly, month.Ordinal);

    public static Month operator +(Month month, int months) => new(month.Ordinal + months);

    public static Month operator -(Month month, int months) => new(month.Ordinal - months);

    public static int operator -(Month later, Month earlier) => later.Ordinal - earlier.Ordinal;

    public static bool operator <(Month left, Month right) => left.Ordinal < right.Ordinal;

    public static bool operator >(Month left, Month right) => left.Ordinal > right.Ordinal;

    public static bool operator <=(Month left, Month right) => left.Ordinal <= right.Ordinal;

    public static bool operator >=(Month left, Month right) => left.Ordinal >= right.Ordinal;
}
