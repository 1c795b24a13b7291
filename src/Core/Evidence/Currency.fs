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

/// The year of the exchange rates below.
[<Literal>]
let RatesYear = 2023

/// Units for one US dollar, of the currencies that are stable enough for a rough rate to serve for decades: an
/// estimated cost moves only with the rate's cube root. Those of the first group are the Federal Reserve's yearly
/// averages (release G.5A), and the others are rounded rates of late in that year.
let private perDollar: (string * float) list =
    [
        "USD", 1.0
        "AUD", 1.505
        "BRL", 4.99
        "CAD", 1.349
        "CHF", 0.898
        "CNY", 7.08
        "DKK", 6.89
        "EUR", 0.924
        "GBP", 0.804
        "HKD", 7.83
        "INR", 82.6
        "JPY", 140.5
        "KRW", 1307.0
        "MXN", 17.7
        "MYR", 4.56
        "NOK", 10.57
        "NZD", 1.628
        "SEK", 10.61
        "SGD", 1.343
        "THB", 34.8
        "TWD", 31.15
        "ZAR", 18.45

        "AED", 3.67
        "BGN", 1.8
        "BHD", 0.38
        "CLP", 880.0
        "COP", 4050.0
        "CZK", 22.5
        "HUF", 355.0
        "IDR", 15650.0
        "ILS", 3.68
        "ISK", 138.0
        "JOD", 0.71
        "KWD", 0.31
        "MAD", 10.0
        "OMR", 0.39
        "PEN", 3.7
        "PHP", 56.0
        "PLN", 4.0
        "QAR", 3.64
        "RON", 4.6
        "SAR", 3.75
        "VND", 24350.0
    ]

/// The other ISO 4217 codes in use, and those of the larger currencies that the euro replaced.
let private withoutRate: string =
    "AFN ALL AMD ANG AOA ARS AWG AZN BAM BBD BDT BIF BMD BND BOB BSD BTN BWP BYN BZD CDF CRC CUP CVE DJF DOP DZD EGP \
     ERN ETB FJD FKP GEL GHS GIP GMD GNF GTQ GYD HNL HTG IQD IRR JMD KES KGS KHR KMF KPW KYD KZT LAK LBP LKR LRD LSL \
     LYD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MZN NAD NGN NIO NPR PAB PGK PKR PYG RSD RUB RWF SBD SCR SDG SHP SLE \
     SOS SRD SSP STN SVC SYP SZL TJS TMT TND TOP TRY TTD TZS UAH UGX UYU UZS VES VUV WST XAF XCD XOF XPF YER ZMW ZWG \
     ATS BEF DEM ESP FIM FRF GRD HRK IEP ITL NLG PTE"

/// Signs and other spellings, in capitals. One that several currencies share, such as ¥ or kr, is left out.
let private spellings: (string * string) list =
    [
        "USD", "$ US$ U$ USDT"
        "EUR", "€ E EURO EUROS"
        "GBP", "£"
        "GBp", "GBX P PENCE"
        "ZAc", "ZAC ZAX"
        "ILA", "ILA AGOROT"
        "KWf", "KWF"
        "USc", "USC USX"
        "AUD", "A$ AU$"
        "BRL", "R$"
        "CAD", "C$ CA$"
        "CHF", "SFR"
        "CNY", "RMB CNH CN¥"
        "CZK", "KČ"
        "HKD", "HK$"
        "HUF", "FT"
        "IDR", "RP"
        "ILS", "₪ NIS"
        "INR", "₹"
        "JPY", "円 JP¥ YEN"
        "KRW", "₩ 원"
        "MXN", "MX$"
        "MYR", "RM"
        "NZD", "NZ$"
        "PHP", "₱"
        "PLN", "ZŁ ZL"
        "RUB", "₽ РУБ"
        "SGD", "S$"
        "THB", "฿"
        "TRY", "₺ TL"
        "TWD", "NT$"
        "VND", "₫"
    ]

let private rate (code: string) : float option =
    perDollar |> List.tryFind (fst >> (=) code) |> Option.map snd

/// The code of a unit, from a code, a sign or a usual spelling. Only in GBp does the letter case count.
let recognise (text: string) : string option =
    let written = text.Trim()
    let capitals = written.ToUpperInvariant()
    let lists (words: string) = Array.contains capitals (words.Split ' ')

    if (subUnit written).IsSome then Some written
    elif (rate capitals).IsSome || lists withoutRate then Some capitals
    else spellings |> List.tryFind (snd >> lists) |> Option.map fst

/// The rough US dollars for one unit, if the currency is stable.
let dollarRate (code: string) : float option =
    rate (mainUnit code) |> Option.map (fun units -> inMainUnit code / units)

/// The hundredth of a currency in which its exchanges quote prices, if they do.
let hundredth (code: string) : string option =
    subUnits |> List.tryFind (fun part -> part.Main = code && part.InMain = 0.01) |> Option.map _.Code
