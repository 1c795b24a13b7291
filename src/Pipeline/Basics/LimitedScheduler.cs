namespace AssetPricing.Pipeline.Basics;

/// <summary>
/// Runs tasks on at most so many of the pool's threads. A worker that waits for a queued task takes it off the queue
/// and runs it. The framework's own limited scheduler leaves it there, where it holds on to its data for as long as all
/// the threads are busy, which may be the whole run.
/// </summary>
internal sealed class LimitedScheduler(int threads) : TaskScheduler
{
    [ThreadStatic]
    private static LimitedScheduler? served;

    private readonly LinkedList<Task> queue = [];
    private readonly Lock changing = new();
    private int workers;

    public override int MaximumConcurrencyLevel => threads;

    /// <summary>
    /// Gives this worker's place to another, while it only waits for tasks. Otherwise the last of some long jobs could
    /// not use the threads that the rest have left.
    /// </summary>
    public static T Waiting<T>(Func<T> wait)
    {
        if (served is not { MaximumConcurrencyLevel: > 1 } scheduler)
        {
            return wait();
        }

        served = null;
        scheduler.CountWorkers(-1);
        try
        {
            return wait();
        }
        finally
        {
            scheduler.CountWorkers(1);
            served = scheduler;
        }
    }

    protected override void QueueTask(Task task)
    {
        lock (changing)
        {
            queue.AddLast(task);
            CountWorkers(0);
        }
    }

    protected override bool TryExecuteTaskInline(Task task, bool taskWasPreviouslyQueued) =>
        served == this && (!taskWasPreviouslyQueued || TryDequeue(task)) && TryExecuteTask(task);

    protected override bool TryDequeue(Task task)
    {
        lock (changing)
        {
            return queue.Remove(task);
        }
    }

    protected override IEnumerable<Task> GetScheduledTasks() => queue;

    /// <summary>Changes the count, and starts a worker if there is room and work for one.</summary>
    private void CountWorkers(int change)
    {
        lock (changing)
        {
            workers += change;
            if (workers < threads && queue.Count > 0)
            {
                workers++;
                ThreadPool.UnsafeQueueUserWorkItem(_ => Work(), null);
            }
        }
    }

    private void Work()
    {
        served = this;
        while (Next() is { } task)
        {
            TryExecuteTask(task);
        }

        served = null;
    }

    /// <summary>Null if the worker is to end.</summary>
    private Task? Next()
    {
        lock (changing)
        {
            if (workers > threads || queue.First is not { Value: var task })
            {
                workers--;
                return null;
            }

            queue.RemoveFirst();
            return task;
        }
    }
}
