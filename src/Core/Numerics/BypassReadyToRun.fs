namespace System.Runtime

open System

/// The precompiler leaves a function with this attribute to the runtime. It suits those that use operations whose
/// result depends on the processor, such as Vector.MultiplyAddEstimate, which precompiled code takes lane by lane.
[<Sealed; AttributeUsage(AttributeTargets.Method)>]
type internal BypassReadyToRunAttribute() =
    inherit Attribute()
