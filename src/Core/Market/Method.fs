namespace AssetPricing

open System

/// What a method is asked to solve.
[<NoEquality; NoComparison>]
type internal Request =
    {
        Market: Market
        Horizon: Horizon
        /// None for the method's default.
        Tolerance: float option
        /// Called now and then. It may throw to stop.
        Checkpoint: Action
    }

    member this.Model: Model = this.Market.Over this.Horizon

/// A way to find a market's prices. It refuses what it does not cover, and names a way out.
[<Sealed>]
type Method internal (name: string, solve: Request -> Result<Solution, ModelError>) =
    member internal _.Solve(request: Request) : Result<Solution, ModelError> =
        all [ request.Market.Check(); request.Horizon.Check() ] |> Result.bind (fun () -> solve request)

    /// Its name.
    override _.ToString() : string = name

/// The deterministic methods. NetworkMethods, in AssetPricing.Learning, has the two that train networks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Method =
    let private deterministic
        (name: string)
        (solve: Action -> float option -> Model -> Result<Equilibrium, ModelError>)
        =
        Method(
            name,
            fun request ->
                solve request.Checkpoint request.Tolerance request.Model
                |> Result.map (Solution.ofSolved request.Market request.Horizon)
        )

    /// The exact solution where that covers the market, and otherwise the grid.
    let automatic: Method =
        deterministic "automatic" (fun checkpoint tolerance model ->
            if model.IsPerpetual && Coverage.PerpetualFormula.Covers model then
                QuadraticPerpetuity.solve model
            else
                FiniteHorizon.solveWith checkpoint tolerance model)

    /// The exact solution under a quadratic cost, to a relative error of 1e-8. For a perpetual stock it is a closed
    /// form.
    let riccati: Method =
        deterministic "riccati" (fun _ _ model ->
            if model.IsPerpetual then QuadraticPerpetuity.solve model else Riccati.solve model)

    /// Finite differences for two agents, to a relative error of 1e-4. A purely proportional cost with needs that fade
    /// within the horizon is solved to 1e-3.
    let grid: Method = deterministic "grid" Grid.solveWith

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
                coverage.Check request.Model
                |> Result.bind (fun () -> solve.Invoke(request.Market, request.Horizon))
        )
