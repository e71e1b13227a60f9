using Hpi.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Hpi.Core.Tests.Numerics;

public class QuantileTests
{
    [Theory]
    [InlineData(1, 10)]
    [InlineData(2, 10)]
    [InlineData(17, 1)]
    [InlineData(400, 3)]
    [InlineData(511, 1000)]
    [InlineData(512, 1000)]
    [InlineData(5000, 1_000_000)]
    [InlineData(120_000, 2)]
    [InlineData(120_001, 1_000_000)]
    public void Selection_agrees_with_MathNet_on_shuffled_sorted_and_tied_values(int count, int distinct)
    {
        var random = new Random(count);
        double[] values = [.. Enumerable.Range(0, count).Select(_ => (double)random.Next(distinct))];
        foreach (double fraction in new[] { 0, 1 / 3.0, 0.5, 8 / 9.0, 1 })
        {
            double expected = values.QuantileCustom(fraction, QuantileDefinition.R7);
            Assert.Equal(expected, Quantile.Of([.. values], fraction), 1e-6);
            Assert.Equal(expected, Quantile.Of([.. values.Order()], fraction), 1e-6);
        }
    }

    [Fact]
    public void Selection_ends_among_infinite_values()
    {
        double[] values = [.. Enumerable.Repeat(double.PositiveInfinity, 30), 2, 1];
        Assert.Equal(double.PositiveInfinity, Quantile.Median([.. values]));
        Assert.Equal(2, Quantile.At(values, 1));
    }
}
