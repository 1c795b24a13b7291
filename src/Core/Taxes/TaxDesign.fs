namespace AssetPricing

/// A tax on a whole market, whether it is today's law or a proposal. Start from TaxDesign.ofRates.
[<RequireQualifiedAccess>]
type TaxDesign =
    {
        /// What buyer and seller pay.
        Rates: TaxRates
        /// What intraday kinds of trader pay, if that is another tax.
        Intraday: TaxRates option
        /// The names of the stocks that are not taxed.
        Exempt: Set<string>
        /// Only stocks of at least this market value are taxed, in the unit of the prices.
        TaxedAbove: float
    }

/// Builds designs, which a costing checks.
[<RequireQualifiedAccess; CompilationRepresentation(CompilationRepresentationFlags.ModuleSuffix)>]
module TaxDesign =
    /// The same tax on every trade in every stock.
    let ofRates (rates: TaxRates) : TaxDesign =
        { Rates = rates; Intraday = None; Exempt = Set.empty; TaxedAbove = 0.0 }

    /// The design at other rates. Its exemptions, its threshold and any intraday rate stay.
    let withRates (rates: TaxRates) (design: TaxDesign) : TaxDesign = { design with Rates = rates }

    /// Intraday kinds of trader pay this tax. Tax.none spares them.
    let withIntraday (rates: TaxRates) (design: TaxDesign) : TaxDesign = { design with Intraday = Some rates }

    /// The stocks of these names are not taxed.
    let withExempt (names: string seq) (design: TaxDesign) : TaxDesign = { design with Exempt = Set.ofSeq names }

    /// Only stocks of at least this market value are taxed.
    let withThreshold (marketValue: float) (design: TaxDesign) : TaxDesign = { design with TaxedAbove = marketValue }

    /// Whether a stock is within the design's scope.
    let covers (stock: TradedStock) (design: TaxDesign) : bool =
        stock.IsTaxed
        && not (design.Exempt.Contains stock.Name)
        && (design.TaxedAbove = 0.0
            || stock.ListedValue |> Option.exists (fun value -> value >= design.TaxedAbove))

    /// What those who hold a stock pay, and what intraday traders in it pay.
    let internal ratesOn (stock: TradedStock) (design: TaxDesign) : struct (TaxRates * TaxRates) =
        if covers stock design then
            struct (design.Rates, defaultArg design.Intraday design.Rates)
        else
            struct (Tax.none, Tax.none)

    /// The message names so many stocks.
    [<Literal>]
    let private MostNamed = 8

    /// Refuses rates that are no fractions, an exempt name that no stock has, and a threshold without share counts.
    let check (stocks: TradedStock[]) (design: TaxDesign) : Result<unit, ModelError> =
        let refuseAny (names: string seq) (cause: string) (remedy: string) =
            match Seq.truncate MostNamed names |> Seq.toList with
            | [] -> Ok()
            | first -> invalid (cause + String.concat ", " first + ".") remedy

        let lacksValue (stock: TradedStock) =
            stock.ValueTraded > 0.0 && stock.ListedValue.IsNone && covers stock { design with TaxedAbove = 0.0 }

        all
            [
                Tax.check design.Rates
                Tax.check (defaultArg design.Intraday Tax.none)
                nonNegative "threshold of market value" design.TaxedAbove
                refuseAny
                    (design.Exempt |> Seq.filter (fun name -> stocks |> Array.forall (fun stock -> stock.Name <> name)))
                    "The market has no stock to exempt that is named "
                    "Check the spelling."
                if design.TaxedAbove > 0.0 then
                    refuseAny
                        (stocks |> Seq.filter lacksValue |> Seq.map _.Name)
                        "A threshold of market value needs share counts, and there is none for "
                        "Give --shares, --shares-column or --shares-file, or name the small stocks with --exempt."
            ]
