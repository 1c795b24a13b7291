/// Holds the manual's table of methods and its index of the script API to the code.
module AssetPricing.Tests.ManualTests

open System
open System.IO
open System.Reflection
open Xunit
open AssetPricing

let private page (name: string) : string =
    File.ReadAllText(Path.Combine(AppContext.BaseDirectory, name))

[<Fact>]
let ``the table of methods says what each one covers`` () =
    let methods =
        [
            Coverage.LongRun
            Coverage.Riccati
            Coverage.Grid
            Coverage.Field
            Coverage.Deep
            Coverage.PerpetualFormula
            Coverage.PerpetualGrid
        ]

    let row (cells: string list) = "| " + String.Join(" | ", cells) + " |\n"

    let ofFeature (rule: FeatureRule) =
        row (
            rule.Words
            :: $"`{rule.Feature}`"
            :: [ for method in methods -> if method.Covers rule.Feature then "yes" else "no" ]
        )

    let table =
        row ("a market with" :: "`Feature`" :: List.map (fun (method: Coverage) -> method.Title) methods)
        + row (List.replicate (methods.Length + 2) "---")
        + String.Concat(List.map ofFeature FeatureRules.all)

    Assert.True((page "methods.md").Contains table, "docs/methods.md should have:\n" + table)
    Assert.Equal(Enum.GetValues<Feature>().Length, FeatureRules.all.Length)

[<Fact>]
let ``the index names every public function and type`` () =
    let nameOf (own: Type) =
        if own.Name.EndsWith "Module" then own.Name[.. own.Name.Length - 7] else own.Name

    let types = typeof<Market>.Assembly.GetExportedTypes() |> Array.filter (fun own -> not own.IsNested)

    let names (own: Type) =
        if FSharp.Reflection.FSharpType.IsModule own then
            own.GetMembers(BindingFlags.Public ||| BindingFlags.Static ||| BindingFlags.DeclaredOnly)
            |> Array.filter (fun item -> not (item.Name.StartsWith "get_"))
            |> Array.map (fun item -> if own.Name = "Results" then item.Name else nameOf own + "." + item.Name)
        else
            [| own.Name |]

    let index = page "script-api.md"

    let missing =
        types |> Array.collect names |> Array.filter (fun name -> not (index.Contains $"`{name}`"))

    Assert.True(Array.isEmpty missing, "docs/script-api.md lacks " + String.Join(", ", missing))
