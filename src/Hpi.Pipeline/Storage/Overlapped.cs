namespace Hpi.Pipeline.Storage;

/// <summary>Keeps several requests to a store under way at once.</summary>
internal static class Overlapped
{
    /// <summary>Does the same for many items, a few at a time, and keeps their order.</summary>
    public static async Task<TResult[]> MapAsync<T, TResult>(this IReadOnlyList<T> items, Func<T, Task<TResult>> map, int atOnce = 8)
    {
        var results = new TResult[items.Count];

        // With nothing to overlap, the work need not move to another thread.
        if (atOnce == 1 || items.Count == 1)
        {
            for (int i = 0; i < results.Length; i++)
            {
                results[i] = await map(items[i]);
            }

            return results;
        }

        await Parallel.ForAsync(
            0, items.Count, new ParallelOptions { MaxDegreeOfParallelism = atOnce }, async (i, _) => results[i] = await map(items[i]));
        return results;
    }
}
