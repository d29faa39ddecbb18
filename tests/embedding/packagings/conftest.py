import importlib
import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from types import ModuleType

import pytest
from support import Array, generate, simulate


@pytest.fixture(scope="session")
def package(tmp_path_factory: pytest.TempPathFactory) -> Callable[..., ModuleType]:
    """Generates a spec's package, has pip build it with no warning, checks its types and style, and imports it."""
    site = tmp_path_factory.mktemp("site")
    sys.path.insert(0, str(site))
    os.environ["PYTHONPATH"] = str(site)

    @cache
    def install(spec: str, *options: str) -> ModuleType:
        folder = tmp_path_factory.mktemp(spec)
        generate(spec, folder, "--language", "python", *options)
        (source,) = (folder / "src").iterdir()
        python = [sys.executable, "-m"]
        subprocess.run([*python, "ruff", "check", "--no-cache", folder], check=True)
        subprocess.run([*python, "mypy", "--strict", source], cwd=site, check=True)
        subprocess.run(
            [*python, "pip", "install", "-q", "--no-build-isolation", "--no-deps", "--target", site, folder],
            env={**os.environ, "CFLAGS": "-O1 -Wall -Wextra -Werror"},
            check=True,
        )
        importlib.invalidate_caches()
        return importlib.import_module(source.name)

    return install


@pytest.fixture(scope="session")
def calm_run(tmp_path_factory: pytest.TempPathFactory) -> dict[str, Array]:
    return simulate("calm", tmp_path_factory.mktemp("run"))
