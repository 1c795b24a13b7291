/// A cost known only through its values: numerical derivatives, and the check of the paper's Assumption 3.1.
module internal AssetPricing.CostFunction

open System

/// G′(v) and its elasticity v·G″/G′, by five-point differences with a relative step.
let private differences (g: float -> float) (v: float) (step: float) : struct (float * float) =
    let h = step * v
    let far = g (v + 2.0 * h)
    let near = g (v + h)
    let centre = g v
    let nearLeft = g (v - h)
    let farLeft = g (v - 2.0 * h)
    let first = (8.0 * (near - nearLeft) - (far - farLeft)) / (12.0 * h)
    let second = (16.0 * (near + nearLeft) - (far + farLeft) - 30.0 * centre) / (12.0 * h * h)
    struct (first, v * second / first)

/// The relative step of the differences. Their truncation, its fourth power, is then as small as their rounding.
[<Literal>]
let private Step = 1e-3

/// A checked function. Below Floor its values are lost to rounding, and it continues as a power.
[<NoEquality; NoComparison>]
type Checked =
    {
        G: float -> float
        Floor: float
        FloorValue: float
        FloorExponent: float
    }

    member this.Value(v: float) : float =
        if v >= this.Floor then
            this.G v
        else
            this.FloorValue * (v / this.Floor) ** this.FloorExponent

    member this.Marginal(v: float) : struct (float * float) =
        if v >= this.Floor then
            differences this.G v Step
        else
            struct (this.FloorExponent * this.Value v / v, this.FloorExponent - 1.0)

let private violated (part: string) (finding: string) (remedy: string) : Result<'T, ModelError> =
    invalid ("The cost breaks the paper's assumption " + part + ": " + finding + ".") remedy

let private failsAt (v: string) : Result<'T, ModelError> =
    violated "(i) that G is finite and not negative" ("it fails at v = " + v) "Check the formula there."

let private forEach (rates: float[]) (broken: float -> bool) (report: string -> Result<unit, ModelError>) =
    match Array.tryFind broken rates with
    | Some v -> report (show v)
    | None -> Ok()

/// Whether rounding inside g, as in sqrt(1 + v²) − 1 for small v, spoils its fourth difference at v.
let private isNoisy (g: float -> float) (v: float) : bool =
    let spoils (step: float) =
        let at (k: float) = g (v * (1.0 + step * k))
        let fourth = at 2.0 - 4.0 * at 1.0 + 6.0 * at 0.0 - 4.0 * at -1.0 + at -2.0
        at 1.0 = at 0.0 || abs fourth > 1e-11 * abs (at 0.0)

    // At any one step the rounding errors often cancel exactly.
    List.exists spoils [ 1.37e-5; 3.11e-5; 7.31e-5; 1.93e-4 ]

/// A function that changes by less than this share over the lowest six decades of rates charges a fixed amount there.
[<Literal>]
let private FixedChange = 1e-2

/// Rounding spoils at least so many rates in a row. A corner spoils one at most.
[<Literal>]
let private LongRun = 6

let private checkValues (g: float -> float) (rates: float[]) : Result<unit, ModelError> =
    let smallest, small = g rates[0], g (1e6 * rates[0])

    if g 0.0 <> 0.0 then
        violated "(i) that G(0) = 0" ("G(0) is " + show (g 0.0)) "Subtract G(0); fixed costs are not covered."
    elif smallest > 0.0 && abs (small - smallest) < FixedChange * smallest then
        violated
            "(i) that G is continuous"
            ("it jumps from 0 to " + show smallest + " for any trade, however small")
            "Leave out the fixed cost per trade, which is not covered."
    else
        forEach rates (g >> Double.IsFinite >> not) failsAt

/// The rates from the lowest one at which g is computed cleanly. Below a stretch of noise, a formula that cancels can
/// look clean again, as a straight line of either sign.
let private cleanRates (g: float -> float) (rates: float[]) : Result<float[], ModelError> =
    let runs = rates |> Array.map (isNoisy g) |> Array.windowed LongRun |> Array.indexed
    let isClean (_: int, noisy: bool[]) = not (Array.contains true noisy)
    let lastClean = runs |> Array.tryFindBack isClean |> Option.map fst

    let lastNoisy =
        runs
        |> Array.tryFindBack (fun (index, noisy) -> Some index < lastClean && not (Array.contains false noisy))

    let firstClean =
        runs |> Array.tryFind (fun run -> Some(fst run) > Option.map fst lastNoisy && isClean run)

    let lastFree = rates |> Array.tryFindIndexBack (fun v -> g v <= 0.0)

    let flatUpTo (v: float) =
        violated "(i) that G is strictly increasing" ("it is flat up to v = " + show v) "Charge for every trade."

    match Option.map fst firstClean, lastFree with
    // Rounding leaves a long noisy stretch above the last value that is not positive; a free allowance does not.
    | Some first, Some free when first - free >= 4 -> Ok rates[first..]
    | _, Some free when g rates[free] < 0.0 -> failsAt (show rates[free])
    | Some _, Some free -> flatUpTo rates[free]
    | Some first, None -> Ok rates[first..]
    | None, _ -> flatUpTo (Array.last rates)

let private checkSymmetry (g: float -> float) (rates: float[]) : Result<unit, ModelError> =
    forEach rates (fun v -> not (abs (g -v - g v) <= 1e-9 * g v)) (fun v ->
        violated "(i) that G is symmetric" ("G(-v) is not G(v) at v = " + v) "Write it in terms of abs(v).")

let private checkShape (g: float -> float) (rates: float[]) : Result<unit, ModelError> =
    let marginal (v: float) =
        let struct (value, _) = differences g v Step
        value

    let exponent (v: float) = v * marginal v / g v
    let top = Array.last rates
    let growth = log (marginal top / marginal (top / 10.0)) / log 10.0

    let firstWhere (broken: float -> bool) = rates |> Array.tryFind broken |> Option.map show
    let notRising = firstWhere (fun v -> not (marginal v > 0.0))
    let concave = firstWhere (fun v -> marginal (1.25 * v) < marginal v * (1.0 - 1e-6))
    let straight = firstWhere (fun v -> marginal (1.25 * v) <= marginal v * (1.0 + 1e-9))

    match notRising, concave, straight with
    | Some v, _, _ ->
        violated "(i) that G is strictly increasing" ("it does not rise at v = " + v) "Check the formula there."
    | _, Some v, _ -> violated "(i) that G is convex" ("G' falls after v = " + v) "Volume discounts are not covered."
    | _ when not (exponent rates[0] > 1.001) ->
        violated
            "(ii) that G'(0) = 0"
            ("G' is still " + show (marginal rates[0]) + " at v = " + show rates[0])
            "Leave the linear part out of the function, and add it as a proportional term of a sum."
    | _, _, Some v when growth > 1e-3 ->
        violated "(ii) that G' is strictly increasing" ("G' is flat after v = " + v) "Add some price impact."
    | _ when growth <= 1e-3 ->
        violated
            "(iii) that the inverse of G' grows at most like a power"
            ("G' levels off near " + show (marginal top))
            "Let G grow like abs(v)^q, with q above 1, for large orders."
    | _ when growth > 1.0 + 1e-3 ->
        violated
            "(iii) that G'' is bounded for large orders"
            ("G grows like v^" + show (1.0 + growth))
            "Let G grow at most quadratically."
    | _ -> Ok()

/// Finds a jump in G′ by following, within each interval, the half over which it rises more.
let private checkKinks (g: float -> float) (rates: float[]) : Result<unit, ModelError> =
    let jumpAfter (start: float) =
        let mutable low = start
        let mutable width = 0.25 * start
        let slope (v: float) (h: float) = (g (v + h) - g v) / h
        let bend (v: float) (h: float) = slope (v + h) h - slope v h

        for _ in 1..12 do
            let h = 0.25 * width
            low <- [ low; low + h; low + 2.0 * h ] |> List.maxBy (fun v -> bend v h)
            width <- 0.5 * width

        bend low (0.5 * width) > 5e-3 * slope low width

    forEach rates jumpAfter (fun v ->
        violated "(i) that G is differentiable" ("G' jumps just above v = " + v) "Round off the corner.")

/// Checks g at rates from 1e-12 to 1e18 shares a day, a factor of 1.25 apart.
let check (g: float -> float) : Result<Checked, ModelError> =
    let rates = Array.init 310 (fun i -> 1e-12 * 1.25 ** float i)

    try
        result {
            // A cost that overflows within the range is judged, by its growth, on the part before that.
            let usable = rates |> Array.takeWhile (fun v -> v < 1e-6 || not (g v > 1e120 && Double.IsFinite(g v)))
            do! checkValues g usable
            let! clean = cleanRates g usable
            do! checkSymmetry g clean
            do! checkShape g clean
            do! checkKinks g clean
            let floor = clean[0]
            let struct (marginal, _) = differences g floor Step

            return
                {
                    G = g
                    Floor = floor
                    FloorValue = g floor
                    FloorExponent = floor * marginal / g floor
                }
        }
    with error ->
        invalid ("The cost function failed: " + error.Message) "It must return a number for every trading rate."
