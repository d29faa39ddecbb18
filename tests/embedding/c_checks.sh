# For .ci/run: the generated C, with the tool as the solution's build left it.
c_checks=(
    has_c_tools
    c_tests_pass
    c_manual_runs
    arm_touches_the_wall_without_the_guard
    drone_stays_in_its_fence
    cortex_m4_runs_within_budget
)

# Enters a folder of the user's, with the tool on the path.
as_c_user() {
    export PATH=$root/generator/SafeCodegen.Cli/bin/Debug/net10.0:$PATH
    mkdir -p "$work/c/$1"
    cd "$work/c/$1"
}

has_c_tools() {
    install_packages gcc g++ libc6-dev make cmake python3 clang mingw-w64-common gcc-avr avr-libc simavr \
        gcc-arm-none-eabi libnewlib-arm-none-eabi qemu-system-arm libmujoco-dev
}

c_tests_pass() {
    dotnet test tests/SafeCodegen.C.Tests --no-build -p:TestC=true
    grep -q '^Passed!' "$work/c_tests_pass.log"
}

# The commands of docs/c.md, as they stand there. The last of them drives the arm in MuJoCo.
c_manual_runs() {
    as_c_user manual
    cp "$root"/tests/embedding/{c,mujoco}/* "$root"/specs/{swing,arm}.safe.yaml .
    sed -n '/^```sh$/,/^```$/{/^```/!p}' "$root/docs/c.md" | sed 's/ && /\n/g' >commands.sh
    bash -ex commands.sh | tee output.txt
    grep -q '^0 of 50 payloads touched the wall' output.txt
}

arm_touches_the_wall_without_the_guard() {
    as_c_user unguarded
    cp "$root"/tests/embedding/mujoco/* "$root/specs/arm.safe.yaml" .
    echo 'controller: {guard: false}' >>arm.safe.yaml
    safecodegen generate arm.safe.yaml --language c --precision float --out .
    gcc -std=c99 -O2 -Wall -Wextra -Werror drive_arm.c arm_controller.c -lmujoco -lm -o drive_arm
    if ./drive_arm | tee output.txt; then false; fi
    grep -qE '^[1-9][0-9]* of 50 payloads touched the wall' output.txt
}

drone_stays_in_its_fence() {
    as_c_user drone
    cp "$root"/tests/embedding/mujoco-drone/* .
    safecodegen generate drone.safe.yaml --language c --precision float --out .
    gcc -std=c99 -O2 -Wall -Wextra -Werror fly_drone.c drone_controller.c -lmujoco -lm -o fly_drone
    if ./fly_drone --unfiltered | tee output.txt; then false; fi
    grep -q '^3 of 3 flights left the fence' output.txt

    ./fly_drone | tee output.txt
    grep -q '^0 of 3 flights left the fence. Steps not reported safe: 0' output.txt

    # It starts 5 m from two walls, and must be let nearer.
    grep -qE ' [0-2]\.[0-9]+ m from a wall' output.txt
    safecodegen replay drone.safe.yaml flight1.csv
}

# within FILE FIGURE MOST
within() { [ "$(grep -oE "(^| )$2=[0-9]+" "$1" | cut -d= -f2)" -le "$3" ]; }

# Instructions under QEMU are counted, not timed, so these figures are the same on every machine.
cortex_m4_runs_within_budget() {
    as_c_user cortex
    for plant in swing arm servo joint; do
        safecodegen generate "$root/specs/$plant.safe.yaml" --language c --precision float --out .
        "$root/tests/embedding/cortex-m4/measure" "$plant" . | tee "$plant.txt"
        within "$plant.txt" double_helpers 0
        within "$plant.txt" unsafe_steps 0
    done
    within swing.txt flash 22528
    within swing.txt worst 5000
    within arm.txt worst 80000
    within servo.txt worst 100000
    within servo.txt worst_astray 400000
    within joint.txt worst 1500000
}
