namespace System.Runtime

open System

/// The precompiler leaves a function with this attribute to the runtime. It suits those that use operations whose
/// result depends on the processor, such as Vector.MultiplyAddEstimate, which precompiled code takes lane by lane.
/// That matters on Arm, where Vector has a fixed width and so can be precompiled.
[<Sealed; AttributeUsage(AttributeTargets.Method)>]
type internal BypassReadyToRunAttribute() =
    inherit Attribute()
