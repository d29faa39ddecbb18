# For .ci/run: packs, then uses the packages as a user would, in folders outside the checkout.
package_checks=(
    packs
    console_app_steps_its_controller
    build_reads_every_encoding
    build_reports_a_mistake_at_its_place
    build_honours_editorconfig
    generator_that_cannot_load_stops_the_build
    tool_works_in_an_empty_folder
    native_aot_app_runs
    examples_build_as_unity_needs
    c_programs_step_the_shared_library
    snapshot_recipe_notices_a_change
)
feed=$work/packages
safecodegen=$work/tool/safecodegen

# Enters a folder of the user's, with its own package cache, so that an older build of this version is never picked up.
as_user() {
    export NUGET_PACKAGES=$work/cache RestoreAdditionalProjectSources=$feed
    export TreatWarningsAsErrors=true GenerateDocumentationFile=true
    mkdir -p "$work/user/$1"
    cd "$work/user/$1"
}

packs() {
    dotnet pack SafeCodegen.sln --output "$feed"
    diff <(cd "$feed" && ls | sed -E 's/\.[0-9].*//' | sort) <(printf 'SafeCodegen%s\n' '' .Cli .Runtime .Simulation)
}

console_app_steps_its_controller() {
    as_user SafeCodegen.Examples
    unset RestoreAdditionalProjectSources
    dotnet new console
    dotnet add package SafeCodegen --source "$feed"
    cp "$root/specs/friction.safe.yaml" "$root/generated/SafeCodegen.Examples.App/Program.cs" .
    dotnet build -warnaserror --output bin/out
    bin/out/SafeCodegen.Examples | tee "$work/expected.txt"
    diff <(cd bin/out && ls *.dll) <(printf '%s\n' SafeCodegen.Examples.dll SafeCodegen.Runtime.dll)
}

# The C# compiler decodes these files before the generator sees them, so only a real build can show that they survive.
build_reads_every_encoding() {
    as_user Encodings
    dotnet new classlib && rm Class1.cs
    dotnet add package SafeCodegen --source "$feed"
    local encodings=(UTF-8 WINDOWS-1252 UTF-16 UTF-16LE UTF-16BE)
    for i in "${!encodings[@]}"; do
        mkdir "$i"
        sed "s/^name: .*/name: Größe\nnamespace: Saved$i/; s/\^2/²/g; s/\$/\r/" "$root/specs/friction.safe.yaml" | iconv -f UTF-8 -t "${encodings[i]}" >"$i/plant.safe.yaml"
    done
    dotnet build -warnaserror -p:EmitCompilerGeneratedFiles=true -p:CompilerGeneratedFilesOutputPath=obj/emitted
    for i in "${!encodings[@]}"; do
        sed "s/Saved$i/Saved0/" obj/emitted/*/*/"Saved$i/GrößeController.g.cs" | cmp - obj/emitted/*/*/Saved0/GrößeController.g.cs
    done
}

build_reports_a_mistake_at_its_place() {
    as_user Encodings
    printf '\n\nsample_tme: 0.01\n' >broken.safe.yaml
    # An old date must not hide a new file from the build.
    touch -d 2020-01-01 broken.safe.yaml
    if dotnet build --no-restore >build.log; then false; fi
    grep 'broken.safe.yaml(3,1[0-9,]*): error SAFE[0-9]*: .*sample_time' build.log
}

build_honours_editorconfig() {
    as_user Severities
    dotnet new classlib && rm Class1.cs
    dotnet add package SafeCodegen --source "$feed"
    mkdir specs
    sed 's/^scenario:/&\n  start: {angle: 0.9}/' "$root/specs/pendulum.safe.yaml" >specs/outside.safe.yaml
    if dotnet build >build.log; then false; fi
    grep 'error SAFE084' build.log
    printf '[*.safe.yaml]\ndotnet_diagnostic.SAFE084.severity = none\n' >specs/.editorconfig
    dotnet build --no-restore
}

generator_that_cannot_load_stops_the_build() {
    as_user Unloadable
    unset TreatWarningsAsErrors
    dotnet new classlib && rm Class1.cs
    dotnet add package SafeCodegen --source "$feed"
    echo 'not an assembly' >Damaged.dll
    echo '<Project><ItemGroup><Analyzer Include="Damaged.dll" /></ItemGroup></Project>' >Directory.Build.targets
    if dotnet build >build.log; then false; fi
    grep 'error CS8034' build.log
}

tool_works_in_an_empty_folder() {
    as_user empty
    dotnet tool install SafeCodegen.Cli --tool-path "$work/tool" --source "$feed"
    "$safecodegen" init Cart
    "$safecodegen" check ./*.safe.yaml
    "$safecodegen" simulate ./*.safe.yaml --report report.html
    grep -q 'class="plot"' report.html
}

native_aot_app_runs() {
    as_user SafeCodegen.Examples
    dotnet publish -warnaserror -p:PublishAot=true -p:TrimmerSingleWarn=false --use-current-runtime --output bin/aot
    test ! -e bin/aot/SafeCodegen.Examples.dll
    bin/aot/SafeCodegen.Examples | diff - "$work/expected.txt"
}

examples_build_as_unity_needs() {
    as_user unity
    cp "$root"/tests/embedding/unity/* .
    for spec in "$root"/specs/*.safe.yaml "$root"/tests/embedding/native/*.safe.yaml; do "$safecodegen" generate "$spec" --out Controllers; done
    test -s Controllers/PillarController.g.cs
    dotnet build -warnaserror
}

c_programs_step_the_shared_library() {
    as_user native
    cp "$root"/tests/embedding/native/* "$root/specs/friction.safe.yaml" .
    echo 'emit: {native: true}' >>friction.safe.yaml
    dotnet publish -warnaserror --use-current-runtime --output bin/lib
    for spec in ./*.safe.yaml; do "$safecodegen" generate "$spec" --out obj/include; done
    for program in drive calls; do
        gcc -std=c99 -pedantic -Wall -Wextra -Werror -Iobj/include "$program.c" "$PWD/bin/lib/Controllers.so" -lm -o "$program"
    done
    ./drive | diff - "$work/expected.txt"
    ./calls
}

snapshot_recipe_notices_a_change() {
    as_user snapshot
    export DiffEngine_Disabled=true
    unset GenerateDocumentationFile
    cp -r "$root"/tests/embedding/snapshot/* .
    cp "$root/specs/friction.safe.yaml" Robot
    local snapshot=Robot.Tests/ControllerTests.Controller_is_unchanged
    if dotnet test Robot.Tests; then false; fi
    mv "$snapshot.received.txt" "$snapshot.verified.txt"
    sed -i '1i # A comment changes nothing.' Robot/friction.safe.yaml
    dotnet test Robot.Tests --no-restore
    sed -i 's/gamma: 10/gamma: 9/' Robot/friction.safe.yaml
    if dotnet test Robot.Tests --no-restore; then false; fi
    test -s "$snapshot.received.txt"
}
