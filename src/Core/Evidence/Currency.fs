/// The units in which prices are quoted. A unit is an ISO 4217 code, or one of the sub-units here.
[<RequireQualifiedAccess>]
module internal AssetPricing.Currency

/// A fraction of a currency in which an exchange quotes its prices.
type SubUnit = { Code: string; Name: string; Main: string; InMain: float }

let subUnits: SubUnit list =
    [
        { Code = "GBp"; Name = "pence"; Main = "GBP"; InMain = 0.01 }
        { Code = "ZAc"; Name = "South African cents"; Main = "ZAR"; InMain = 0.01 }
        { Code = "ILA"; Name = "agorot"; Main = "ILS"; InMain = 0.01 }
        { Code = "KWf"; Name = "fils"; Main = "KWD"; InMain = 0.001 }
        { Code = "USc"; Name = "US cents"; Main = "USD"; InMain = 0.01 }
    ]

let private subUnit (code: string) : SubUnit option = subUnits |> List.tryFind (fun part -> part.Code = code)

/// The unit in which people state amounts: pounds for pence.
let mainUnit (code: string) : string = subUnit code |> Option.fold (fun _ part -> part.Main) code

/// The size of a unit in its main one: 0.01 for pence, and otherwise one.
let inMainUnit (code: string) : float = subUnit code |> Option.fold (fun _ part -> part.InMain) 1.0

/// A sub-unit in words, since GBp is easily read as pounds. Any other keeps its code.
let name (code: string) : string = subUnit code |> Option.fold (fun _ part -> part.Name) code
