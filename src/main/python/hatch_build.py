"""Puts the jar into the wheel, building it with Maven unless PRESTOML_JAR names one."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

JAR = "prestoml/prestoml.jar"


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        # A source distribution holds the jar already.
        if not (Path(self.root) / JAR).is_file():
            build_data["force_include"][os.environ.get("PRESTOML_JAR") or self._build_jar()] = JAR

    def _build_jar(self) -> str:
        checkout = Path(self.root).resolve().parents[2]
        maven = shutil.which("mvn")
        if maven is None:
            raise RuntimeError("Building prestoml needs JDK 17 and Maven (mvn) on the PATH.")
        subprocess.run(
            [maven, "-B", "-q", "-Dmaven.test.skip=true", "package"], cwd=checkout, check=True
        )
        return str(checkout / "target" / f"prestoml-{self.metadata.version}.jar")
