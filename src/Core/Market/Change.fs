namespace AssetPricing

/// A change of the tax or of the cost on a day that everyone knows from the start. It holds from that day on. Build one
/// with the Change module.
[<Sealed>]
type Change internal (day: float, tax: TaxRates option, costMultiple: float option) =
    /// The trading days that pass before it.
    member _.Day: float = day

    /// The tax that replaces the one before, if that changes.
    member _.Tax: TaxRates option = tax

    /// The multiple of the market's own cost that is paid from then on, if that changes. It leaves any tax alone.
    member _.CostMultiple: float option = costMultiple

    member internal _.Check() : Result<unit, ModelError> =
        all
            [
                within "day of a change" 0.0 Horizon.MostDays day
                Tax.check (defaultArg tax Tax.none)
                positive "cost multiple" (defaultArg costMultiple 1.0)
            ]

/// Builds changes, which a solver checks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Change =
    /// After so many days, this tax replaces the one before.
    let tax (day: float) (rates: TaxRates) : Change = Change(day, Some rates, None)

    /// After so many days, the cost without its tax is this multiple of the market's own.
    let costMultiple (day: float) (multiple: float) : Change = Change(day, None, Some multiple)

/// The days from one change to the next.
[<NoEquality; NoComparison>]
type internal Period = { From: float; Rates: TaxRates; CostMultiple: float; TaxedCost: Cost }

[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module internal Period =
    /// The periods from day zero up to an end, for an untaxed cost and the tax before any change. A change that changes
    /// nothing starts no period.
    let all (cost: Cost) (price: float) (tax: TaxRates) (finish: float) (changes: Change[]) : Period[] =
        let create (from: float) (rates: TaxRates) (multiple: float) : Period =
            let scaled = if multiple = 1.0 then cost else cost.Times multiple

            {
                From = from
                Rates = rates
                CostMultiple = multiple
                TaxedCost = if rates.Mean = 0.0 then scaled else scaled.Plus(rates.Mean * price)
            }

        let apply (latestFirst: Period list) (change: Change) : Period list =
            let before = latestFirst.Head
            let rates = defaultArg change.Tax before.Rates
            let multiple = defaultArg change.CostMultiple before.CostMultiple

            if rates = before.Rates && multiple = before.CostMultiple then
                latestFirst
            elif change.Day - before.From <= 2.0 * Stretch.Margin then
                create before.From rates multiple :: latestFirst.Tail
            else
                create change.Day rates multiple :: latestFirst

        changes
        |> Seq.filter (fun change -> change.Day < finish - Stretch.Margin)
        |> Seq.sortBy _.Day
        |> Seq.fold apply [ create 0.0 tax 1.0 ]
        |> List.rev
        |> List.toArray

    /// The place of the period that holds from a time on.
    let indexAt (periods: Period[]) (time: float) : int =
        let mutable index = periods.Length - 1

        while index > 0 && periods[index].From > time do
            index <- index - 1

        index
