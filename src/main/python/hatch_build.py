"""Puts the jars for Spark 4 and Spark 3.5 into the package, when pip or build makes a wheel."""

import os
import shutil
import subprocess
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# Where Maven leaves each jar under target, and the profile that makes it.
JARS = {"plumbline.jar": [], "spark3/plumbline-spark3.jar": ["-Pspark3"]}


class JarHook(BuildHookInterface):  # type: ignore[type-arg]
    """Runs Maven, unless PLUMB_JARS names a target folder that has both jars already."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        package = Path(self.root)
        if (package / "plumbline" / "jars").is_dir():
            # A source distribution has them inside.
            return
        project = package.parents[2]
        built = os.environ.get("PLUMB_JARS")
        for jar, profile in JARS.items():
            if not built:
                run_maven(project, profile)
            path = Path(built or project / "target", jar).resolve()
            build_data["force_include"][str(path)] = f"plumbline/jars/{path.name}"


def run_maven(project: Path, profile: list[str]) -> None:
    maven = shutil.which("mvn")
    if maven is None:
        raise SystemExit(
            "Building Plumbline needs Maven and a JDK 17. Install them, or install a wheel that was built elsewhere."
        )
    command = [maven, "-B", "-ntp", "-q", "-Dquick", "-Dmaven.test.skip", *profile, "package"]
    subprocess.run(command, cwd=project, check=True)
