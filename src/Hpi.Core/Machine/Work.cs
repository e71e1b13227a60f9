using System.Runtime.ExceptionServices;

namespace Hpi.Core.Machine;

/// <summary>Independent pieces of work, spread over the cores. Results keep their order, so none depends on timing.</summary>
internal static class Work
{
    /// <param name="parallel">False where the pieces are too small to repay a second thread.</param>
    /// <param name="cancellation">Checked before each piece.</param>
    public static void For(int count, Action<int> body, bool parallel = true, CancellationToken cancellation = default)
    {
        if (parallel && count > 1 && Environment.ProcessorCount > 1)
        {
            new SharedLoop(count, body, cancellation).Run();
            return;
        }

        for (int i = 0; i < count; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            body(i);
        }
    }

    public static T[] Map<T>(int count, Func<int, T> body, bool parallel = true, CancellationToken cancellation = default)
    {
        var results = new T[count];
        For(count, i => results[i] = body(i), parallel, cancellation);
        return results;
    }

    /// <summary>
    /// The caller takes pieces too, and waits only for those that another thread has begun, so loops can be nested. <c>Parallel.For</c>
    /// would do, but is compiled anew whenever the tool starts.
    /// </summary>
    private sealed class SharedLoop(int count, Action<int> body, CancellationToken cancellation)
    {
        private readonly TaskCompletionSource finished = new();
        private int taken, done;
        private volatile ExceptionDispatchInfo? failure;

        public void Run()
        {
            for (int helpers = Math.Min(count, Environment.ProcessorCount) - 1; helpers > 0; helpers--)
            {
                ThreadPool.QueueUserWorkItem(_ => TakePieces());
            }

            TakePieces();
            finished.Task.Wait(CancellationToken.None);
            failure?.Throw();
        }

        private void TakePieces()
        {
            while (Interlocked.Increment(ref taken) - 1 is var piece && piece < count)
            {
                try
                {
                    if (failure is null)
                    {
                        cancellation.ThrowIfCancellationRequested();
                        body(piece);
                    }
                }
                catch (Exception error)
                {
                    failure ??= ExceptionDispatchInfo.Capture(error);
                }

                if (Interlocked.Increment(ref done) == count)
                {
                    finished.SetResult();
                }
            }
        }
    }
}
