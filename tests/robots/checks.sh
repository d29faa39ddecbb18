# For .ci/run: robots against other people's kinematics, dynamics and physics.
robot_checks=(
    robots_agree_with_pinocchio
    robot_manual_runs
    cell_touches_nothing_in_mujoco
)

robot_tools=${ROBOT_TOOLS:-$work/robot-tools}
real_robots=$robot_tools/share/example-robot-data/robots

has_robot_tools() {
    [ -d "$real_robots" ] ||
        micromamba create -y -q -p "$robot_tools" -c conda-forge pinocchio=3.9.0 example-robot-data=4.4.0
}

robots_agree_with_pinocchio() {
    has_robot_tools
    local probe=$root/tests/robots/SafeCodegen.Robots.Probe
    dotnet build "$probe"
    cd "$real_robots"
    dotnet "$probe/bin/Debug/net10.0/SafeCodegen.Robots.Probe.dll" mechanics \
        ur_description/urdf/ur{3,5,10}_robot.urdf \
        {panda,xarm,z1,bravo7,baxter,allegro_hand}_description/urdf/*.urdf kinova_description/robots/*.urdf |
        "$robot_tools/bin/python" "$root/tests/robots/agree.py"
}

# The files and commands of the first section of docs/robots.md, as they stand there.
robot_manual_runs() {
    has_robot_tools
    as_c_user robot-manual
    export ROBOTS=$real_robots
    sed -n '/^## From a URDF/,/^## Keys/p' "$root/docs/robots.md" | sed -n '/^```sh$/,/^```$/{/^```/!p}' >commands.sh
    bash -ex commands.sh | tee output.txt
    grep -q 'every step was proved' output.txt
}

cell_touches_nothing_in_mujoco() {
    install_packages libmujoco-dev
    as_c_user cell
    cp "$root"/specs/robots/{cell.safe.yaml,seven.urdf} .
    sed -i 's/control: velocity/control: torque\n  payload: {link: link7, at: [0, 0, 0.023], mass: [0, 3]}/' \
        cell.safe.yaml
    {
        sed '$d' seven.urdf
        echo '<link name="world_parts">'
        echo '<collision><origin xyz="0 0 -1"/><geometry><box size="4 4 2"/></geometry></collision>'
        echo '<collision><origin xyz="0.5 -0.6 0.7"/><geometry><box size="0.6 0.3 0.04"/></geometry></collision>'
        local ball='<collision><origin xyz="\1 \2 \3"/><geometry><sphere radius="\4"/></geometry></collision>'
        sed -nE "s|^ +- \[(.*), (.*), (.*), (.*)\]|$ball|p" cell.safe.yaml
        echo '</link><joint name="stand" type="fixed"><parent link="base"/><child link="world_parts"/></joint></robot>'
    } >scene.urdf

    # MuJoCo leaves a link and its parent alone, unless that is the world. The base's sphere overlaps the first link's.
    sed -i '0,/<collision>.*<\/collision>/s///' scene.urdf
    for precision in double float; do
        safecodegen generate cell.safe.yaml --language c --precision $precision --out .
        gcc -std=c99 -O2 -Wall -Wextra -Werror -DRUNS="${MUJOCO_RUNS:-12}" -I. \
            "$root/tests/robots/drive_cell.c" cell_controller.c -lmujoco -lm -o drive_cell
        ./drive_cell
    done
    if ./drive_cell unfiltered | tee output.txt; then false; fi
    grep -q 'payloads touched' output.txt
}
