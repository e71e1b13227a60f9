using Hpi.Core.Machine;

namespace Hpi.Core.Tests.Machine;

public class WorkTests
{
    [Fact]
    public void Every_piece_of_nested_loops_runs_once()
    {
        var runs = new int[60 * 60];
        Work.For(60, outer => Work.For(60, inner => Interlocked.Increment(ref runs[60 * outer + inner])));
        Assert.All(runs, count => Assert.Equal(1, count));
    }

    [Fact]
    public void Failure_is_thrown_as_it_was_once_no_piece_is_still_running()
    {
        var (fault, running) = (new InvalidDataException(), 0);
        Assert.Same(fault, Assert.Throws<InvalidDataException>(() => Work.For(1000, piece =>
        {
            if (piece == 7)
            {
                throw fault;
            }

            Interlocked.Increment(ref running);
            Thread.Sleep(1);
            Interlocked.Decrement(ref running);
        })));
        Assert.Equal(0, running);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Cancelling_stops_the_pieces_that_have_not_begun(bool parallel)
    {
        using var cancellation = new CancellationTokenSource();
        int begun = 0;
        Assert.Throws<OperationCanceledException>(() => Work.For(100_000, _ =>
        {
            Interlocked.Increment(ref begun);
            cancellation.Cancel();
        }, parallel, cancellation.Token));
        Assert.InRange(begun, 1, Environment.ProcessorCount);
    }
}
