namespace AssetPricing

open System

/// What a method is asked to solve.
[<NoEquality; NoComparison>]
type internal Request =
    {
        /// Over the horizon to solve it for.
        Market: Market
        /// None for the method's default.
        Tolerance: float option
        Effort: Effort
    }

/// A way to find a market's prices. It refuses what it does not cover, and names a way out.
[<Sealed>]
type Method internal (name: string, solve: Request -> Result<Solution, ModelError>) =
    member internal _.Solve(request: Request) : Result<Solution, ModelError> =
        request.Market.Check() |> Result.bind (fun () -> solve request)

    /// Its name.
    override _.ToString() : string = name

/// The deterministic methods. NetworkMethods, in AssetPricing.Learning, has the two that train networks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Method =
    let private exactly (request: Request) : Result<Solution, ModelError> =
        if request.Market.IsPerpetual then
            QuadraticPerpetuity.solve request.Market
        else
            Riccati.solve request.Market

    let private onGrid (request: Request) : Result<Solution, ModelError> =
        Grid.solve request.Effort request.Tolerance request.Market

    /// Whether the automatic choice for a market is an exact solution.
    let internal isExactFor (market: Market) : bool =
        List.contains (Coverage.Chosen market) [ Coverage.Riccati; Coverage.PerpetualFormula ]

    /// The exact solution where that covers the market, and otherwise the grid. So it is too where the exact equations
    /// are too stiff. A market that only a network covers is refused, with that advice.
    let automatic: Method =
        Method(
            "automatic",
            fun request ->
                match (if isExactFor request.Market then Some(exactly request) else None) with
                | Some(Error error) when error.Kind = ErrorKind.NotConverged && Coverage.Grid.Covers request.Market ->
                    onGrid request
                | Some exact -> exact
                | None -> onGrid request
        )

    /// The exact solution under a quadratic cost, to a relative error of 1e-8. For a perpetual stock it is a closed
    /// form.
    let riccati: Method = Method("riccati", exactly)

    /// Finite differences for two agents, to a relative error of 1e-4. A purely proportional cost with needs that fade
    /// within the horizon is solved to 1e-3.
    let grid: Method = Method("grid", onGrid)

    /// The method with another relative tolerance for both adjustments, from 1e-9 to 0.5.
    let withTolerance (tolerance: float) (method: Method) : Method =
        Method(string method, fun request -> method.Solve { request with Tolerance = Some tolerance })

    /// A method of your own, which is asked only for markets that have no other features than those that it covers.
    let create
        (name: string)
        (covered: Feature seq)
        (solve: Func<Market, Horizon, Result<Solution, ModelError>>)
        : Method =
        let coverage = Coverage(name + " solver", covered)

        Method(
            name,
            fun request ->
                coverage.Check request.Market
                |> Result.bind (fun () -> solve.Invoke(request.Market, request.Market.Values.Horizon))
        )
