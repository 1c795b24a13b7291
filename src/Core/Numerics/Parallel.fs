module internal AssetPricing.Parallel

open System
open System.Collections.Concurrent
open System.Runtime.ExceptionServices
open System.Threading.Tasks

/// Maps in parallel, starting items in their order. It uses the caller's task scheduler, so a host that limits its
/// threads limits these too.
let map (work: 'T -> 'U) (items: 'T[]) : 'U[] =
    let threads = min Environment.ProcessorCount TaskScheduler.Current.MaximumConcurrencyLevel

    if threads = 1 || items.Length < 2 then
        Array.map work items
    else
        let results = Array.zeroCreate items.Length
        let order = Partitioner.Create(seq { 0 .. items.Length - 1 }, EnumerablePartitionerOptions.NoBuffering)
        let options = ParallelOptions(TaskScheduler = TaskScheduler.Current, MaxDegreeOfParallelism = threads)

        try
            Parallel.ForEach(order, options, (fun i -> results[i] <- work items[i])) |> ignore
        with :? AggregateException as failure ->
            ExceptionDispatchInfo.Throw failure.InnerExceptions[0]

        results

/// All the values, or the first error in the order of the items. No item starts once an earlier one has failed.
let mapUntilError (work: 'T -> Result<'U, 'E>) (items: 'T[]) : Result<'U[], 'E> =
    let failed: bool[] = Array.zeroCreate items.Length

    let attempt (index: int) =
        if Array.IndexOf(failed, true, 0, index) >= 0 then
            None
        else
            let outcome = work items[index]
            failed[index] <- outcome.IsError
            Some outcome

    map attempt [| 0 .. items.Length - 1 |] |> Seq.choose id |> collect
