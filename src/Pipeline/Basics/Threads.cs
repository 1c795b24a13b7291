using Microsoft.FSharp.Core;

namespace AssetPricing.Pipeline.Basics;

/// <summary>
/// All parallel work shares one scheduler, which keeps to the number of threads that the user allows.
/// </summary>
internal static class Threads
{
    public static Task<T> Limited<T>(int threads, Func<T> work, CancellationToken cancellation = default)
    {
        // A sweep's workers each wait for a run on another thread, and the pool would grow only slowly.
        ThreadPool.GetMinThreads(out var workers, out var completions);
        ThreadPool.SetMinThreads(Math.Max(workers, (2 * Environment.ProcessorCount) + 2), completions);
        var scheduler = new LimitedScheduler(threads);
        return Task.Factory.StartNew(work, cancellation, TaskCreationOptions.None, scheduler);
    }

    public static TResult[] Map<T, TResult>(IEnumerable<T> items, Func<T, TResult> work)
    {
        var all = items.ToArray();
        TResult[] MapAll() => Parallel.map(FuncConvert.FromFunc(work), all);
        return all.Length > 1 && Environment.ProcessorCount > 1 ? LimitedScheduler.Waiting(MapAll) : MapAll();
    }

    /// <summary>The same, but of several failures the first item's is thrown, whichever thread was faster.</summary>
    public static List<TResult> MapFailingInOrder<T, TResult>(IEnumerable<T> items, Func<T, TResult> work)
    {
        Task<TResult> Attempt(T item)
        {
            var task = new Task<TResult>(() => work(item));
            task.RunSynchronously(TaskScheduler.Current);
            return task;
        }

        return [.. Map(items, Attempt).Select(task => task.GetAwaiter().GetResult())];
    }
}
