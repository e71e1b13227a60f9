namespace Hpi.Core.Seasonal;

/// <summary>Where an array of consecutive values lies in the calendar.</summary>
/// <param name="PerYear">12 or 4.</param>
/// <param name="Offset">The periods of its first year that come before its first value.</param>
internal readonly record struct Seasons(int PerYear, int Offset)
{
    /// <summary>The position of the first value that opens a calendar year.</summary>
    public int FirstYearStart => (PerYear - Offset) % PerYear;

    /// <summary>The calendar years that lie wholly within so many values.</summary>
    public int FullYears(int length) => (length - FirstYearStart) / PerYear;

    /// <summary>The position after the last full calendar year.</summary>
    public int LastYearEnd(int length) => FirstYearStart + FullYears(length) * PerYear;

    /// <summary>The calendar of the same array without its first values.</summary>
    public Seasons Skip(int periods) => this with { Offset = (Offset + periods) % PerYear };

    /// <summary>One array for each calendar period, holding its values year by year.</summary>
    public double[][] Split(double[] values)
    {
        var columns = new double[PerYear][];
        for (int period = 0; period < PerYear; period++)
        {
            columns[period] = new double[(values.Length - period + PerYear - 1) / PerYear];
            for (int year = 0; year < columns[period].Length; year++)
            {
                columns[period][year] = values[period + year * PerYear];
            }
        }

        return columns;
    }

    /// <summary>Makes a new series from the values of each calendar period in turn.</summary>
    /// <param name="make">Takes the position of a period's first value and its values year by year, and writes the new ones.</param>
    public double[] AcrossYears(double[] values, Action<int, ReadOnlySpan<double>, Span<double>> make)
    {
        var series = new double[values.Length];
        int most = (values.Length + PerYear - 1) / PerYear;
        Span<double> room = new double[2 * most];
        for (int period = 0; period < PerYear; period++)
        {
            int count = (values.Length - period + PerYear - 1) / PerYear;
            Span<double> years = room[..count], made = room.Slice(most, count);
            for (int year = 0; year < count; year++)
            {
                years[year] = values[period + year * PerYear];
            }

            make(period, years, made);
            for (int year = 0; year < count; year++)
            {
                series[period + year * PerYear] = made[year];
            }
        }

        return series;
    }
}
