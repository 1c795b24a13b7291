namespace AssetPricing.MovingGrid

open System
open AssetPricing

/// Chooses the lengths of a march's steps within a stretch. Each level shortens them all by √2.
[<Sealed>]
type internal StepController(domain: Domain, stretch: Stretch, level: int) =
    /// The relative error allowed in one step on the lowest level.
    [<Literal>]
    let CoarsestTolerance = 0.1

    /// A step is at most so many times the one before, or the backward differences lose their stability.
    [<Literal>]
    let MostGrowth = 1.5

    /// One large error shortens the next step to no less than this share.
    [<Literal>]
    let MostShrinking = 0.3

    /// Steps aim this far below the longest that would do.
    [<Literal>]
    let Caution = 0.9

    /// A step whose error is so many times the tolerance is taken again.
    [<Literal>]
    let Rejected = 3.0

    /// A step that takes more iterations is about as long as they can manage. After others that limit eases.
    [<Literal>]
    let SlowIterations = 6

    [<Literal>]
    let Easing = 1.1

    /// On the lowest level, errors never shorten a step below this share of the time over which the solution changes.
    /// An edge of a no-trade region can jump, and ever shorter steps would never get past that.
    [<Literal>]
    let ShortestShare = 0.3

    /// A step that is this small a share of the days left has met a singularity.
    [<Literal>]
    let Vanished = 1e-6

    /// A step is at most this share of an event's time scale.
    [<Literal>]
    let EventShare = 0.5

    let horizon = domain.Pair.Horizon

    /// The days left where the march enters the stretch, and where it leaves it.
    let entry, exit = horizon - stretch.Finish, horizon - stretch.Start

    let relaxation = domain.Scales.Relaxation
    let shortening = 2.0 ** (-0.5 * float level)

    /// A step's error goes with its length to this power.
    let power = float (Stepper.Order + 1)

    let tolerance = CoarsestTolerance * shortening ** power

    /// The length that the errors call for. The first step is of first order, so its error goes with its square.
    let mutable wanted = 0.5 * sqrt tolerance * min (stretch.TimeScale stretch.Finish) relaxation

    /// The longest step that the iteration has lately managed.
    let mutable ceiling = infinity

    let longest (from: float) : float =
        let scale = stretch.TimeScale(horizon - from)
        shortening * (if domain.Pair.HasEvents then EventShare * scale else scale)

    let shortest (from: float) : float =
        ShortestShare * shortening * min (min (from - entry) relaxation) (stretch.TimeScale(horizon - from))

    let allowed (from: float) : float =
        min (min (max wanted (shortest from)) ceiling) (longest from)

    /// The days left at the stretch's start.
    member _.Exit: float = exit

    /// The relative error allowed in one step.
    member _.Tolerance: float = tolerance

    /// The days left after the next step. The last few steps are of one length.
    member _.Next(from: float) : float =
        let length = allowed from
        let steps = ceil ((exit - from) / length)

        if steps <= 1.0 then exit
        elif steps <= 4.0 then from + (exit - from) / steps
        else from + length

    /// Whether a step that converged is accurate enough. Either way it sets the length of the next.
    member _.Accepts(from: float, step: Step) : bool =
        let length = step.Reached.Left - from
        let fitting = Caution * (tolerance / step.Error) ** (1.0 / power)
        wanted <- length * Math.Clamp(fitting, MostShrinking, MostGrowth)
        let isAccurate = step.Error <= Rejected * tolerance || from = entry || Caution * length <= shortest from

        if isAccurate then
            ceiling <- if step.Iterations > SlowIterations then Caution * length else Easing * ceiling

        isAccurate

    /// Takes note of a step that did not converge.
    member _.Failed(from: float, left: float) : unit = ceiling <- 0.5 * (left - from)

    /// Whether the iteration fails even on steps well below the shortest that errors call for.
    member _.IsStuck(from: float) : bool = ceiling < 0.5 * ShortestShare * shortest from

    /// Starts again with short steps, after a restart.
    member _.Restart() : unit =
        wanted <- 0.0
        ceiling <- infinity

    member _.HasVanished(from: float) : bool =
        allowed from < Vanished * max (from - entry) (Vanished * stretch.Days)
