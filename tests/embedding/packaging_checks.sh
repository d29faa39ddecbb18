# For .ci/run: the Python package and the FMU, with the tool as the solution's build left it.
packaging_checks=(
    has_python_tools
    python_is_clean
    python_manual_runs
    fmu_manual_runs
    packagings_pass
)

# PYTHON_TOOLS may name a folder to keep them in, between runs.
python_tools=${PYTHON_TOOLS:-$work/python-tools}

has_python_tools() {
    [ ! -x "$python_tools/bin/fmpy" ] || return 0
    install_packages gcc libc6-dev
    local tools=(numpy gymnasium=1.2 pytest ruff=0.16 mypy=1.20 setuptools)
    if command -v micromamba; then
        micromamba create -y -q -p "$python_tools" -c conda-forge python=3.12 pip "${tools[@]}" fmpy-base=0.3.20
    else
        install_packages python3-dev python3-venv
        python3 -m venv "$python_tools"
        "$python_tools/bin/pip" install $(printf '%s\n' "${tools[@]}" | sed -E 's/=(.*)/~=\1.0/') fmpy==0.3.20
    fi
}

# Enters a folder of the user's, with the tool and Python on the path. pip installs into that folder, with no index.
as_python_user() {
    has_python_tools
    as_c_user "$1"
    export PATH=$python_tools/bin:$PATH PYTHONPATH=$PWD/site PYTHONDONTWRITEBYTECODE=1
    export PIP_TARGET=$PWD/site PIP_NO_BUILD_ISOLATION=0 PIP_NO_DEPS=1 PIP_NO_INDEX=1
}

# blocks LANGUAGE PAGE
blocks() { sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}" "$root/docs/$2.md"; }

# Runs a page's commands, and then its Python as one program. Each line that it prints stands in a comment there.
manual_runs() {
    blocks sh "$1" >commands.sh
    bash -ex commands.sh >commands.txt
    blocks python "$1" >manual.py
    python manual.py | diff - <(sed -nE 's/^print.*\)  # //p' manual.py)
    ruff check --no-cache --config "$root/ruff.toml" --ignore E402,I001 manual.py
}

python_is_clean() {
    as_python_user clean
    cd "$root"
    ruff check --no-cache .
    ruff format --no-cache --check --exclude '*.md' .
}

python_manual_runs() {
    as_python_user python
    cp "$root"/tests/embedding/python/*.py "$root/specs/swing.safe.yaml" .
    manual_runs python
    tail -2 commands.txt | diff - <(blocks text python)
    mypy --strict --cache-dir "$work/mypy" ./*.py
}

fmu_manual_runs() {
    as_python_user fmu
    cp "$root/specs/swing.safe.yaml" .
    manual_runs fmu
}

packagings_pass() {
    as_python_user packagings
    unset PIP_TARGET
    MYPY_CACHE_DIR=$work/mypy pytest -q -p no:cacheprovider "$root/tests/embedding/packagings"
}
