"""Drives an FMU of either version by its variables' names, through FMPy."""

from pathlib import Path
from typing import Any

from fmpy import extract, instantiate_fmu, read_model_description


class DrivenFmu:
    def __init__(self, path: Path, start_time: float = 0, **options: Any) -> None:
        self.description = read_model_description(str(path))
        self.variables = {variable.name: variable for variable in self.description.modelVariables}
        self.is_fmi2 = self.description.fmiVersion == "2.0"
        self.errors: list[str] = []
        folder = path.with_suffix("")
        if not folder.exists():
            extract(str(path), folder)
        self.fmu = instantiate_fmu(str(folder), self.description, logger=self._log, **options)
        self.start(start_time)

    def start(self, time: float) -> None:
        self.time = time
        if self.is_fmi2:
            self.fmu.setupExperiment(startTime=time)
            self.fmu.enterInitializationMode()
        else:
            self.fmu.enterInitializationMode(startTime=time)
        self.fmu.exitInitializationMode()

    def set(self, values: dict[str, Any]) -> None:
        for name, value in values.items():
            variable = self.variables[name]
            getattr(self.fmu, f"set{variable.type}")([variable.valueReference], [value])

    def step(self, seconds: float = 0.01) -> Any:
        result = self.fmu.doStep(self.time, seconds)
        self.time += seconds
        return result

    def __getitem__(self, name: str) -> Any:
        variable = self.variables[name]
        return getattr(self.fmu, f"get{variable.type}")([variable.valueReference])[0]

    def _log(self, *arguments: Any) -> None:
        self.errors.append(arguments[-1].decode())
