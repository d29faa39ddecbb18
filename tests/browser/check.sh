#!/usr/bin/env bash
# Writes reports with the tool, and drives them in a real browser. It installs Chromium and Node.js on Debian.
# usage: check.sh [FOLDER], where FOLDER keeps the pages and a screenshot of each.
# SAFECODEGEN is the command that runs the tool, and CHROMIUM the browser.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
root=$here/../..
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
pages=${1:-$work/pages}
mkdir -p "$pages"

missing=()
command -v "${CHROMIUM:-chromium}" >/dev/null || missing+=(chromium fonts-liberation)
command -v npm >/dev/null || missing+=(nodejs npm)
if [ ${#missing[@]} -gt 0 ]; then
    sudo=
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    $sudo apt-get update
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y --no-install-recommends "${missing[@]}"
fi

# A run that is unsafe exits with 1, and still writes its page.
report() {
    local page=$1
    shift
    ${SAFECODEGEN:-dotnet run --project "$root/generator/SafeCodegen.Cli" --} "$@" --report "$pages/$page.html" >/dev/null ||
        [ $? -eq 1 ]
}

report run simulate "$root/specs/pendulum.safe.yaml"
report plane simulate "$root/specs/moving-obstacles.safe.yaml"
report crossing simulate "$root/specs/pendulum.safe.yaml" --start angle=0.3,rate=2.5
report comparison compare "$root/specs/wing-rock.safe.yaml"
report campaign stress "$root/specs/pendulum.safe.yaml" --runs 40

cp "$here/package.json" "$here/reports.test.js" "$work"
cd "$work"
npm install --no-audit --no-fund --no-package-lock --silent
PAGES=$(cd "$OLDPWD" && cd "$pages" && pwd) CHROMIUM=$(command -v "${CHROMIUM:-chromium}") node --test reports.test.js
