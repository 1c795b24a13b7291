# The steps of .ci/run that run the last release's examples on today's product. They need the steps pack and tool.
# The tests open what every release stored.
release_version=1.2.0
release_commit=e20d940
release=$scratch/release

# Makes the package references in these files name today's version.
upgrade_references() {
    sed -i -E "/AssetPricing\./s/${release_version//./\\.}\"/$(current_version)\"/" "$@"
}

step_release() {
    git cat-file -e "$release_commit^{commit}" 2>/dev/null ||
        fail "This clone lacks $release_commit, which is release $release_version. Run: git fetch --unshallow"
    enter release
    git -C "$root" archive "$release_commit" | tar -x
    dotnet pack AssetPricing.Core.fsproj -c Release -p:PackageOutputPath="$release/packages"
    dotnet pack src/Plugins -c Release -p:PackageOutputPath="$release/packages"
}

# The plug-in is built against the release's own packages, in a cache where no other step can find them.
step_release-plugin() {
    enter release-plugin
    export NUGET_PACKAGES=$PWD-cache
    cp "$release"/examples/plugin/*.{cs,csproj,json} .
    dotnet build -o out -p:RestoreAdditionalProjectSources="$release/packages"
    took_only AssetPricing.Plugins "$release_version"
    "$tool" run experiment.json --plugin out/ExamplePlugin.dll
}

# The scripts' nuget.config looks in ../../artifacts/packages, which here is today's.
step_release-scripts() {
    enter release-scripts
    mkdir artifacts
    cp -r "$release/examples" .
    ln -s "$packages" artifacts/packages
    upgrade_references examples/scripts/*.fsx
    try_scripts "$PWD/examples/scripts"
}

step_release-pipeline() {
    enter release-pipeline
    cp "$release"/examples/pipeline/*.{cs,csproj} .
    upgrade_references ./*.csproj
    try_pipeline
}

# A reference without today's version could be served an earlier release from a user's NuGet cache.
step_version() {
    local version references stale
    version=$(current_version)
    [[ $version != "$release_version" ]] || fail "Version $version is released. Raise it in Directory.Build.props."
    references=$(git grep -nE '(#r "nuget: *|PackageReference Include=")AssetPricing' -- README.md docs examples)
    stale=$(grep -vF -e ", $version\"" -e "Version=\"$version\"" <<<"$references" || true)
    [[ -z $stale ]] || fail "These do not name version $version:"$'\n'"$stale"
}
