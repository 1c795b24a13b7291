namespace AssetPricing

open System

/// One of several assets.
[<RequireQualifiedAccess>]
type Asset =
    {
        /// Names it in results and messages.
        Name: string
        /// The supply, in shares.
        Shares: float
        /// The price at the start, in currency. Relative figures refer to it.
        Price: float
    }

/// An agent who holds several assets, and starts from the frictionless position in each.
[<RequireQualifiedAccess>]
type AssetAgent =
    {
        /// γ: absolute risk aversion, per unit of currency.
        RiskAversion: float
        /// For each asset, in shares per √day. The agent's endowment is exposed like so many shares, times that asset's
        /// own shock at unit variance. For one asset it is β/σ.
        Needs: float list
    }

/// The risk-sharing economy with several assets, whose dividends are correlated Brownian motions.
[<RequireQualifiedAccess>]
type AssetEconomy =
    {
        /// One or more.
        Assets: Asset list
        /// Σ: of the daily changes of the frictionless prices, in currency squared.
        Covariance: float[,]
        /// Two or more, whose needs in each asset add up to zero.
        Agents: AssetAgent list
    }

    /// γ̄: the risk aversion of all agents together.
    member internal this.AggregateAversion: float =
        1.0 / (this.Agents |> List.sumBy (fun agent -> 1.0 / agent.RiskAversion))

    member internal this.MeanAversion: float = this.Agents |> List.averageBy _.RiskAversion

/// Checks economies with several assets.
module internal AssetChecks =
    /// The time grows with the cube of the number of assets, and is some tens of seconds at this many.
    [<Literal>]
    let MaxAssets = 500

    /// An asset adds nothing if the others explain all of its variance but this share: a correlation of 0.9999995.
    [<Literal>]
    let private LeastOwnShare = 1e-6

    /// Entries that should agree, or cancel, may miss by this share through rounding.
    [<Literal>]
    let private Rounding = 1e-9

    /// The matrix with ones on its diagonal.
    let normalised (matrix: float[,]) : float[,] =
        matrix
        |> Array2D.mapi (fun row column value -> value / sqrt (matrix[row, row] * matrix[column, column]))

    /// The first row of a symmetric matrix that the rows before it explain, by Cholesky's elimination.
    let private firstDependent (matrix: float[,]) : int option =
        let size = Array2D.length1 matrix
        let factor = Array.init size (fun row -> Array.zeroCreate<float>(row + 1))

        let isExplained (row: int) =
            let own = factor[row]

            let left (column: int) =
                matrix[row, column] / sqrt (matrix[row, row] * matrix[column, column])
                - Kernels.dot (ReadOnlySpan(own, 0, column)) (ReadOnlySpan factor[column])

            for column in 0 .. row - 1 do
                own[column] <- left column / factor[column][column]

            let unexplained = left row
            own[row] <- sqrt unexplained
            not (unexplained > LeastOwnShare)

        Seq.tryFind isExplained (seq { 0 .. size - 1 })

    /// Checks that a matrix is symmetric, and refuses the first asset that keeps it from being positive definite.
    let private definite
        (what: string)
        (names: string[])
        (matrix: float[,])
        (refuse: int -> Result<unit, ModelError>)
        : Result<unit, ModelError> =
        let count = names.Length

        let checkSide (side: int) =
            require (side = count) ("size of the " + what) (float side) "the number of assets"

        let checkRow (row: int) =
            let misses (column: int) =
                let size = sqrt (matrix[row, row] * matrix[column, column])
                not (abs (matrix[row, column] - matrix[column, row]) <= Rounding * size)

            match Seq.tryFind misses (seq { 0 .. row - 1 }) with
            | None -> Ok()
            | Some column ->
                invalid
                    ("The " + what + " of " + names[row] + " and " + names[column] + " differs with their order.")
                    "The matrix must be finite and symmetric."

        result {
            do! all [ checkSide (Array2D.length1 matrix); checkSide (Array2D.length2 matrix) ]
            do! all (Seq.init count (fun k -> positive (what + " of " + names[k] + " with itself") matrix[k, k]))
            do! all (Seq.init count checkRow)
            return! firstDependent matrix |> Option.map refuse |> Option.defaultValue (Ok())
        }

    let covariance (names: string[]) (matrix: float[,]) : Result<unit, ModelError> =
        definite "covariance" names matrix (fun asset ->
            let correlations = normalised matrix
            let nearest = [ 0 .. asset - 1 ] |> List.maxBy (fun other -> abs correlations[asset, other])

            if abs (1.0 - correlations[asset, nearest] ** 2.0) <= LeastOwnShare then
                invalid
                    $"{names[nearest]} and {names[asset]} move as one, so their trades cannot be told apart."
                    "Leave one out, or put both in one group."
            else
                invalid
                    ("The assets before " + names[asset] + " leave it no variance of its own.")
                    "Leave it out or group the assets. A stated covariance matrix must be positive definite.")

    let impact (names: string[]) (matrix: float[,]) : Result<unit, ModelError> =
        definite "price impact" names matrix (fun asset ->
            invalid
                ("The cross-impact on " + names[asset] + " makes some trade free, or profitable.")
                "The matrix of price impact must be positive definite.")

    /// Something must be given once for each asset.
    let oneEach (what: string) (assets: int) (given: int) : Result<unit, ModelError> =
        require (given = assets) ("number of " + what) (float given) "that of the assets"

    let count (assets: int) : Result<unit, ModelError> =
        if assets >= 1 && assets <= MaxAssets then
            Ok()
        else
            invalid $"There are {assets} assets." $"There must be from 1 to {MaxAssets}: put stocks in groups."

    let names (economy: AssetEconomy) : string[] = economy.Assets |> List.map _.Name |> List.toArray

    let private agent (assets: int) (index: int) (agent: AssetAgent) : Result<unit, ModelError> =
        let whose = " of agent " + string (index + 1)

        all
            [
                positive ("risk aversion" + whose) agent.RiskAversion
                oneEach ("needs" + whose) assets agent.Needs.Length
                yield! agent.Needs |> List.map (finite ("need" + whose))
            ]

    let private asset (asset: Asset) (needs: float list) : Result<unit, ModelError> =
        let total = List.sum needs
        let cancels = abs total <= Rounding * List.sumBy abs needs

        all
            [
                positive ("number of shares of " + asset.Name) asset.Shares
                positive ("price of " + asset.Name) asset.Price
                require cancels ("sum of the needs in " + asset.Name) total "zero"
            ]

    let economy (economy: AssetEconomy) : Result<unit, ModelError> =
        result {
            do! count economy.Assets.Length
            do! within "number of agents" 2.0 (float Economy.MaxAgents) (float economy.Agents.Length)
            do! all (List.mapi (agent economy.Assets.Length) economy.Agents)
            do! all (List.map2 asset economy.Assets (economy.Agents |> List.map _.Needs |> List.transpose))
            return! covariance (names economy) economy.Covariance
        }
