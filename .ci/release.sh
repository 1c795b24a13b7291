# The steps of .ci/run that hold today's product to every release in releases.txt. They need the steps pack and tool.

# The libraries whose public members are promised. A release is checked in those of them that it had.
libraries=(AssetPricing.Core.fsproj src/Data src/Learning src/Plugins src/Report src/Pipeline)

listed_releases() {
    grep -vE '^(#|$)' "$root/.ci/releases.txt"
}

# Runs the function $1 once for each release, in a subshell and a folder of its own, with the release's variables set.
for_each_release() {
    local releases entry
    mapfile -t releases < <(listed_releases)
    ((${#releases[@]})) || fail "releases.txt lists no release."
    for entry in "${releases[@]}"; do
        (
            read -r release_version release_commit <<<"$entry"
            release=$scratch/$release_version/build_release
            release_packages=$release/artifacts/packages
            release_tool=$release/artifacts/bin/AssetPricing.Host/release/asset-pricing
            release_market=("$release/examples/simulated-prices.csv" --shares 1e9 --tax 0.001)
            echo "--- release $release_version"
            enter "$release_version/$1"
            "$1"
        )
    done
}

package_name() {
    if [[ $1 == *.fsproj ]]; then echo "${1%.fsproj}"; else echo "AssetPricing.${1##*/}"; fi
}

# Makes the package references in these files name today's version.
upgrade_references() {
    sed -i -E "/AssetPricing\./s/${release_version//./\\.}\"/$(current_version)\"/" "$@"
}

# Fails unless the file $2, of the release's lines, has some, and the file $3, of today's, has them all. $1 names them.
keeps_all() {
    local lost
    [[ -s $2 ]] || fail "The release gave no $1 to compare."
    lost=$(comm -23 <(sort -u "$2") <(sort -u "$3"))
    [[ -z $lost ]] || fail "These $1 of release $release_version are gone:"$'\n'"$lost"
    echo "All $(sort -u "$2" | wc -l) $1 are kept."
}

# Deletes the report in the folder $1, and has today's tool draw it again.
redraws() {
    ls "$1/figures" >release.figures
    rm -r "$1/figures" "$1/report.html"
    "$tool" report "$1"
    [[ -s $1/report.html ]] || fail "The command report wrote no report.html."
    find "$1/figures" -type f -size +0 -printf '%f\n' >today.figures
    keeps_all "figure files" release.figures today.figures
}

# The path of each value in a JSON file, with its type.
json_paths() {
    jq -r 'paths as $path | "\($path | join(".")) (\(getpath($path) | type))"' "$1"
}

# Each file in these folders, with what would change if it were written again.
file_stamps() {
    find "$@" -type f -printf '%p %i %s %T@\n' | sort
}

csv_columns() {
    head -n 1 "$1" | tr -d '\r' | tr , '\n'
}

# The first column of the section $1 of the help on standard input.
help_entries() {
    sed -n "/^$1:/,/^\$/p" | sed -nE 's/^  ([^ ]+( [^ ]+)*).*/\1/p'
}

# The flags that the program $1 offers, alone and in each of the commands that follow.
offered_flags() {
    local program=$1 command
    shift
    for command in "" "$@"; do
        "$program" ${command:+"$command"} --help >help.txt
        help_entries Options <help.txt | tr -s ', ' '\n' | sed -n "s/^-/${command:-asset-pricing} -/p"
    done
}

# No check needs the release's tool to train with libtorch or to start fast, so it is built without either.
build_release() {
    git -C "$root" cat-file -e "$release_commit^{commit}" 2>/dev/null ||
        fail "This clone lacks $release_commit, which is release $release_version. Run: git fetch --unshallow"
    git -C "$root" archive "$release_commit" | tar -x
    dotnet build src/Host -c Release -p:UsesLibTorch=false -p:ReadyToRun=false
    for project in "${libraries[@]}"; do
        [[ ! -e $project ]] || dotnet pack "$project" -c Release --no-build -p:PackageOutputPath="$release_packages"
    done
}

check_api() {
    local broken=() project baseline
    [[ -d $release_packages ]] || fail "Release $release_version has not been built."
    cd "$root"
    # The SDK skips validation where it finds this mark of an earlier one.
    rm -f artifacts/obj/*/release/*.ValidatePackage.semaphore
    for project in "${libraries[@]}"; do
        baseline=$release_packages/$(package_name "$project").$release_version.nupkg
        [[ -e $release/$project ]] || continue
        [[ -f $baseline ]] || fail "The release gave no package $baseline."
        dotnet pack "$project" -c Release --no-build -p:PackageOutputPath="$scratch/validated" \
            -p:EnablePackageValidation=true -p:ApiCompatEnableRuleCannotChangeParameterName=true \
            -p:PackageValidationBaselinePath="$baseline" || broken+=("$project")
    done
    ((${#broken[@]} == 0)) || fail "These failed validation against release $release_version: ${broken[*]}"
}

# The release's packages get a cache of their own, where no other step can find them.
check_plugin() {
    export NUGET_PACKAGES=$PWD-cache
    cp "$release"/examples/plugin/*.{cs,csproj,json} .
    dotnet build -o out -p:RestoreAdditionalProjectSources="$release_packages"
    took_only AssetPricing.Plugins "$release_version"
    "$tool" run experiment.json --plugin out/ExamplePlugin.dll
}

# The scripts' nuget.config looks in ../../artifacts/packages, which here is today's.
check_scripts() {
    mkdir artifacts
    cp -r "$release/examples" .
    ln -s "$packages" artifacts/packages
    upgrade_references examples/scripts/*.fsx
    try_scripts "$PWD/examples/scripts"
}

# The release's example of the library, if it had one, must build against today's packages and run.
check_pipeline() {
    [[ -d $release/examples/pipeline ]] || return 0
    cp "$release"/examples/pipeline/*.{cs,csproj} .
    upgrade_references ./*.csproj
    try_pipeline
}

check_run() {
    local command=(run "${release_market[@]}" --set 'stages.3={"type":"uncertainty","resamples":20,"ratios":[1.5,2]}')
    "$release_tool" "${command[@]}" --out stored >/dev/null
    jq -e 'any(.cases[].stages; .tax.status == "ok" and .uncertainty.status == "ok")' stored/results.json >/dev/null ||
        fail "The release's run lacks a tax or an uncertainty stage."
    json_paths stored/results.json >release.paths
    redraws stored

    "$tool" "${command[@]}" --out fresh >/dev/null
    json_paths fresh/results.json >today.paths
    keeps_all "paths in results.json" release.paths today.paths
}

# The release finishes three runs. One is deleted, and today's tool must do that one alone.
check_sweep() {
    local command=(sweep "${release_market[@]}" --vary calibration.riskAversionRatio=1.5,2,3 --out sweep)
    "$release_tool" "${command[@]}" >/dev/null
    local runs=(sweep/runs/*)
    ((${#runs[@]} == 3)) || fail "The release's sweep has ${#runs[@]} runs, and not 3."
    local pending=${runs[0]} finished=("${runs[@]:1}")
    csv_columns sweep/summary.csv >release.columns
    cut -d , -f 1 sweep/summary.csv >release.runs
    redraws sweep
    rm -r "$pending" sweep/summary.csv
    file_stamps "${finished[@]}" >before.stamps

    "$tool" "${command[@]}" >/dev/null
    file_stamps "${finished[@]}" | diff before.stamps - || fail "Resuming rewrote a finished run."
    [[ -s $pending/results.json ]] || fail "Resuming did not do the missing run under its ID."
    cut -d , -f 1 sweep/summary.csv | diff release.runs - || fail "The summary lists other runs than the release's."
    csv_columns sweep/summary.csv >today.columns
    keeps_all "columns of summary.csv" release.columns today.columns
}

check_flags() {
    local commands
    mapfile -t commands < <("$release_tool" --help | help_entries Commands | cut -d ' ' -f 1)
    ((${#commands[@]})) || fail "The release's help lists no commands."
    offered_flags "$release_tool" "${commands[@]}" >release.flags
    offered_flags "$tool" "${commands[@]}" >today.flags
    keeps_all flags release.flags today.flags
}

step_release() { for_each_release build_release; }
step_release-api() { for_each_release check_api; }
step_release-plugin() { for_each_release check_plugin; }
step_release-scripts() { for_each_release check_scripts; }
step_release-pipeline() { for_each_release check_pipeline; }
step_release-run() { for_each_release check_run; }
step_release-sweep() { for_each_release check_sweep; }
step_release-flags() { for_each_release check_flags; }

# A reference without today's version could be served an earlier release from a user's NuGet cache.
step_version() {
    local version references stale
    version=$(current_version)
    ! listed_releases | cut -d ' ' -f 1 | grep -qxF "$version" ||
        fail "Version $version is released. Raise it in Directory.Build.props."
    references=$(git grep -nE '(#r "nuget: *|PackageReference Include=")AssetPricing' -- README.md docs examples)
    stale=$(grep -vF -e ", $version\"" -e "Version=\"$version\"" <<<"$references" || true)
    [[ -z $stale ]] || fail "These do not name version $version:"$'\n'"$stale"
}
