namespace AssetPricing

/// A representative agent.
type Agent =
    {
        /// γ: absolute risk aversion, per unit of currency.
        RiskAversion: float
        /// β: the agent's endowment has the volatility β·W, in currency per √day.
        Endowment: float
        /// Shares held at the start. None is the frictionless position; agents without one share, in proportion
        /// to their risk tolerance, whatever the others' positions leave over.
        Position: float option
    }

/// The risk-sharing economy of the paper's Section 2. Time is in trading days.
type Economy =
    {
        /// σ, or a where volatility is endogenous: of price changes, in currency per √day.
        Volatility: float
        /// s: the supply, in shares.
        Shares: float
        /// The price at the start, in currency. Relative figures refer to it.
        Price: float
        /// Two or more agents.
        Agents: Agent list
    }

/// The equilibrium without trading costs, at constant volatility (Section 2.2), for any number of agents.
[<RequireQualifiedAccess>]
module Frictionless =
    /// γ̄ = 1 / Σ(1/γⁿ).
    let aggregateRiskAversion (economy: Economy) : float =
        1.0 / (economy.Agents |> List.sumBy (fun agent -> 1.0 / agent.RiskAversion))

    /// Each agent's share γ̄/γⁿ of the total risk tolerance.
    let internal toleranceShares (economy: Economy) : float[] =
        let aggregate = aggregateRiskAversion economy
        economy.Agents |> List.map (fun agent -> aggregate / agent.RiskAversion) |> List.toArray

    let internal totalEndowment (economy: Economy) : float = economy.Agents |> List.sumBy _.Endowment

    /// The part of an agent's endowment that risk sharing does not leave with them. These sum to zero.
    let internal unshared (share: float) (own: float) (total: float) : float =
        let rest = own - share * total
        // Endowments in proportion to risk tolerance are no reason to trade, whatever the rounding.
        if abs rest <= 1e-14 * abs own then 0.0 else rest

    /// μ̄ = γ̄σ(sσ + Σβⁿ·W), in currency a day, at a value of the Brownian motion.
    let expectedReturn (economy: Economy) (brownian: float) : float =
        let volatility = economy.Volatility

        aggregateRiskAversion economy
        * volatility
        * (economy.Shares * volatility + totalEndowment economy * brownian)

    /// φ̄ⁿ = μ̄/(γⁿσ²) − βⁿW/σ, in shares, at a value of the Brownian motion.
    let positions (economy: Economy) (brownian: float) : float list =
        let total = totalEndowment economy

        List.ofArray (toleranceShares economy)
        |> List.map2
            (fun agent share ->
                share * economy.Shares - unshared share agent.Endowment total * brownian / economy.Volatility)
            economy.Agents

/// Checks economies.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module Economy =
    [<Literal>]
    let internal MaxAgents = 100

    let private checkAgent (index: int) (agent: Agent) : Result<unit, ModelError> =
        let whose = " of agent " + string (index + 1)

        all
            [
                positive ("risk aversion" + whose) agent.RiskAversion
                finite ("endowment" + whose) agent.Endowment
                finite ("position" + whose) (defaultArg agent.Position 0.0)
            ]

    /// The economy, if it is inside the model. Every solver makes this check itself.
    let internal validate (economy: Economy) : Result<Economy, ModelError> =
        let stated = economy.Agents |> List.choose _.Position

        result {
            do! positive "volatility" economy.Volatility
            do! positive "number of shares" economy.Shares
            do! positive "price" economy.Price
            do! within "number of agents" 2.0 (float MaxAgents) (float economy.Agents.Length)
            do! all (List.mapi checkAgent economy.Agents)
            do! positive "frictionless return" (Frictionless.expectedReturn economy 0.0)

            let clears =
                stated.Length < economy.Agents.Length
                || abs (List.sum stated - economy.Shares) <= 1e-9 * List.sumBy abs stated

            do!
                "the supply, " + show economy.Shares + "; leave one position out to have it filled in"
                |> require clears "sum of the positions" (List.sum stated)

            return economy
        }

    /// How far each agent starts from the given frictionless positions. These sum to zero.
    let internal initialGaps (economy: Economy) (frictionless: float[]) : float[] =
        let shares = Frictionless.toleranceShares economy

        let stated =
            economy.Agents
            |> List.mapi (fun n agent ->
                agent.Position
                |> Option.map (fun position ->
                    let gap = position - frictionless[n]
                    if abs gap <= 1e-14 * abs position then 0.0 else gap))
            |> List.toArray

        let excess = stated |> Array.choose id |> Array.sum

        let free =
            Array.fold2 (fun sum gap share -> if Option.isNone gap then sum + share else sum) 0.0 stated shares

        Array.map2 (fun gap share -> defaultArg gap (-excess * share / free)) stated shares

    /// The shares each agent holds at the start, with the frictionless position where none is stated.
    let initialPositions (economy: Economy) : float list =
        let frictionless = Frictionless.positions economy 0.0 |> List.toArray
        Array.map2 (+) frictionless (initialGaps economy frictionless) |> List.ofArray

/// The multiples of the cost, any tax included, that the agents pay.
[<RequireQualifiedAccess>]
module internal CostFactors =
    /// Every agent pays the cost itself.
    let equal (economy: Economy) : float[] = Array.create economy.Agents.Length 1.0

    let areUnequal (factors: float[]) : bool =
        factors |> Array.exists (fun factor -> factor <> factors[0])

    let check (economy: Economy) (factors: float[]) : Result<unit, ModelError> =
        let count = factors.Length

        all
            [
                require (count = economy.Agents.Length) "number of cost factors" (float count) "the number of agents"
                yield! factors |> Seq.mapi (fun n -> positive ("cost factor of agent " + string (n + 1)))
            ]

    /// Two agents trade as if each paid this multiple.
    let mean (factors: float[]) : float = Array.average factors

    /// h = (γ¹c² − γ²c¹)/(c¹ + c²), for two agents. The return exceeds the frictionless one by hσ² for each share of
    /// the first agent's imbalance, so at h = 0 costs leave prices as they are.
    let returnLoading (economy: Economy) (factors: float[]) : float =
        let first, second =
            economy.Agents[0].RiskAversion * factors[1], economy.Agents[1].RiskAversion * factors[0]
        // Costs in proportion to the risk aversions give an exact zero, whatever the rounding.
        if abs (first - second) <= 1e-15 * first then
            0.0
        else
            (first - second) / (factors[0] + factors[1])
