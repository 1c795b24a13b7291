# The steps of .ci/run, which sets root and scratch. Each runs in its own subshell, and stops at its first failure.

packages=$root/artifacts/packages
tool=$scratch/tool/asset-pricing

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

fail() {
    echo "$1" >&2
    return 1
}

current_version() {
    sed -n 's|.*<Version>\(.*\)</Version>.*|\1|p' "$root/Directory.Build.props"
}

enter() {
    mkdir -p "$scratch/$1"
    cd "$scratch/$1"
}

# An empty package cache, since NuGet would serve an earlier build of the same version from the usual one.
use_empty_cache() {
    export NUGET_PACKAGES=$scratch/cache
}

# Fails unless the package cache holds the package $1 in the version $2, and in no other.
took_only() {
    local taken
    taken=$(ls "$NUGET_PACKAGES/${1,,}")
    [[ $taken == "$2" ]] || fail "NuGet took $1 in version $taken, and not only in $2."
}

# Runs the scripts of the folder $1 against today's packages. F# Interactive has a cache too, of where it found each.
try_scripts() {
    use_empty_cache
    NUGET_PACKAGES+=-${PWD##*/}
    for script in "$1"/*.fsx; do
        dotnet fsi --clearResultsCache "$script"
    done
    took_only AssetPricing.Core "$(current_version)"
    grep -q '<svg' comparative-statics.svg
}

# The main job and both engines, by the command in the arguments. Any stage that fails makes it exit with 3.
try_program() {
    "$@" run "$root/examples/simulated-prices.csv" --shares 1e9 --out main
    test -s main/report.html
    for engine in fused torch; do
        "$@" run "$root/.ci/short-deep.json" --set "stages.0.engine=$engine" --out "$engine" --json >"$engine.json"
        grep -q '"status": "ok"' "$engine.json"
    done
}

# Installs these packages of Debian, unless all are there.
install_missing() {
    if ! dpkg -s "$@" >/dev/null 2>&1; then
        as_root apt-get update -qq
        as_root env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@"
    fi
}

step_prerequisites() {
    dotnet tool restore
    install_missing chromium fonts-liberation jq python3-pandas
}

# Directory.Build.props makes every compiler warning an error.
step_build() {
    dotnet cake --target build
}

step_tests() {
    # Each folder of shared data has a variable, as ASSET_PRICING_MARKET_DATA for market-data.
    for folder in market-data price-cases reader-cases costing-cases episodes panels spreads; do
        if [[ -d $root/../shared/$folder ]]; then
            variable=${folder^^}
            export "ASSET_PRICING_${variable//-/_}=$root/../shared/$folder"
        fi
    done
    if browser=$(command -v chromium); then
        export ASSET_PRICING_BROWSER=$browser
    fi

    # Without Slurm the other tests still run, and the step fails.
    local status=0
    trap '.ci/slurm stop "$scratch/slurm"' EXIT
    slurm=$(.ci/slurm start "$scratch/slurm") || status=$?
    eval "$slurm"
    dotnet test AssetPricing.sln -c Release --no-build --logger trx --results-directory "$scratch/results"
    return "$status"
}

# The step tests runs at the widest vectors. This runs the numerical tests at every other width that the machine has.
step_widths() {
    local settings=()
    if grep -qw avx512f /proc/cpuinfo; then
        settings+=(DOTNET_MaxVectorTBitWidth=512 DOTNET_EnableAVX512=0)
    fi
    if grep -qw avx2 /proc/cpuinfo; then
        settings+=(DOTNET_EnableAVX2=0)
    fi
    for setting in "${settings[@]}"; do
        for project in tests/Core tests/Learning; do
            dotnet test "$project" -c Release --no-build -e "$setting" --logger trx --results-directory "$scratch/results"
        done
    done
}

step_pack() {
    dotnet cake --target pack
}

step_lint() {
    dotnet cake --target lint
}

step_tool() {
    use_empty_cache
    enter tool-runs
    dotnet tool install AssetPricing --tool-path "$scratch/tool" --source "$packages"
    try_program "$tool"
}

# Debian's own Python, since another one on the PATH would not see its pandas.
step_python() {
    enter python
    PATH=${tool%/*}:$PATH /usr/bin/python3 "$root/examples/python/dataframes.py" | tee printed.txt
    grep -Eq 'wild +quadratic +ok +0\.[0-9]' printed.txt
    grep -q yearlyRevenue printed.txt
    [[ $(ls) == printed.txt ]] || fail "The example left files behind."
}

step_schema() {
    enter schema
    "$tool" init
    diff -u "$root/docs/experiment.schema.json" experiment.schema.json
}

step_plugin() {
    use_empty_cache
    enter plugin
    cp "$root"/examples/plugin/*.{cs,csproj,json} .
    dotnet build -o out -p:RestoreAdditionalProjectSources="$packages"
    "$tool" run experiment.json --plugin out/ExamplePlugin.dll

    # The tax stage's source, as a plug-in that sees the package alone, must give what the built-in stage gives.
    enter tax-plugin
    cp "$root"/src/Pipeline/Stages/Taxes/*.cs .
    cp "$root/examples/plugin/ExamplePlugin.csproj" TaxPlugin.csproj
    sed -i 's/AssetPricing\.Pipeline\.Stages\.Taxes/TaxPlugin/' ./*.cs
    cat >Plugin.cs <<'END'
using AssetPricing.Plugins;
using Microsoft.Extensions.DependencyInjection;

namespace TaxPlugin;

public sealed class Plugin : IPlugin
{
    public void Configure(IServiceCollection services) =>
        services.AddStage<TaxStage, TaxSettings, TaxResult>("copied-tax", "a copy of the tax stage");
}
END
    dotnet build -o out -warnaserror -p:RestoreAdditionalProjectSources="$packages"
    for type in tax copied-tax; do
        "$tool" run "$root/examples/simulated-prices.csv" --shares 1e9 --plugin out/TaxPlugin.dll --out "$type" \
            --set "stages=[{\"type\": \"$type\", \"name\": \"levy\", \"rates\": [0.001, 0.002]}]" |
            grep -v '^The report is' >"$type.txt"
    done
    grep -q 'A tax of 0.1% on each side would' copied-tax.txt
    test -s copied-tax/figures/levy-revenue.svg
    diff tax.txt copied-tax.txt
    diff tax/results.json <(sed 's/"copied-tax"/"tax"/' copied-tax/results.json)
    diff -r -x '*.json' -x run.log -x report.html tax copied-tax
}

# Builds the example of the library in this folder against today's packages, and runs it.
try_pipeline() {
    use_empty_cache
    NUGET_PACKAGES+=-pipeline
    dotnet build -o out -p:RestoreAdditionalProjectSources="$packages"
    took_only AssetPricing.Pipeline "$(current_version)"
    dotnet out/ExamplePipeline.dll run | tee printed.txt
    grep -q '^quadratic: liquidity premium 0[.,][0-9]' printed.txt
    test -s run/report.html
}

step_pipeline() {
    enter pipeline
    cp "$root"/examples/pipeline/*.{cs,csproj} .
    try_pipeline
}

step_scripts() {
    enter scripts
    try_scripts "$root/examples/scripts"
    ! compgen -G "$NUGET_PACKAGES/libtorch*" || fail "A script took libtorch."
}

# What is committed must be enough to build, pack and install the tool.
step_clone() {
    git clone --quiet "file://$root" "$scratch/a clone"
    cd "$scratch/a clone"
    dotnet pack src/Host -p:PackageOutputPath="$scratch/clone-packages"
    use_empty_cache
    NUGET_PACKAGES+=-clone
    enter clone-runs
    dotnet tool install AssetPricing --tool-path tool --source "$scratch/clone-packages"
    try_program tool/asset-pricing
}
