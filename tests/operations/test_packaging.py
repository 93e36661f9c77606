"""The package, installed by pip into a new environment, far from the checkout."""

import io
import os
import re
import shutil
import subprocess
import sys
import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from pypdf import PdfReader

from benchmarks.rig.installation import CHECKOUT
from tests.operations.contents import demo_logins

PINS = CHECKOUT / "requirements.txt"
PYTHONS = ["3.11", "3.12", "3.13", "3.14", "3.15"]
UV = [sys.executable, "-m", "uv"]


@pytest.fixture
def install(install):
    """An environment takes half a gigabyte, so none is left among pytest's kept folders."""
    made = []

    def new(**variables):
        made.append(install(**variables))
        return made[-1]

    yield new
    for installation in made:
        installation.close()
        shutil.rmtree(installation.folder / "venv", ignore_errors=True)


@pytest.fixture
def source(tmp_path):
    """A repository that holds the checkout's files as they now are."""
    folder = tmp_path / "source"
    left_out = shutil.ignore_patterns(".*", "__pycache__", "build", "data", "dist")
    shutil.copytree(CHECKOUT, folder, ignore=left_out)
    git = ["git", "-C", folder, "-c", "user.name=Test", "-c", "user.email=test@example.org"]
    for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "All"]):
        subprocess.run([*git, *arguments], check=True, capture_output=True)
    return folder


@pytest.mark.processes
def test_an_installed_qmk1_serves_the_demo_and_writes_a_report(install, source):
    """From a git URL, and then from a wheel. The libraries are fetched only once for both."""
    installation, second = install(PYTHONPATH=""), install(PYTHONPATH="")
    folder = installation.folder
    installation.run(sys.executable, "-m", "build", "--outdir", folder, source)
    installation.run(sys.executable, "-m", "venv", "--without-pip", "venv")
    pip = [sys.executable, "-m", "pip", "--python", folder / "venv/bin/python"]
    # Only for speed. Pip still checks that each library is there, and is the pinned one.
    libraries = ["--constraint", PINS, "--requirements", source / "pyproject.toml"]
    installation.run(*UV, "pip", "install", "--python", "venv", *libraries)
    adding = [*pip, "install", "--no-compile", "--constraint", PINS]
    installation.run(*adding, f"git+{source.as_uri()}")
    assert_it_does_the_main_job(installation, source)
    installation.close()

    installation.run(*pip, "uninstall", "--yes", "qmk1")
    assert not (folder / "venv/bin/qmk1").exists()
    installation.run(*adding, *folder.glob("*.whl"))
    (second.folder / "venv").symlink_to(folder / "venv")
    assert_it_does_the_main_job(second, source)


@pytest.mark.processes
def test_so_it_does_on_the_newest_python_with_nothing_compiled(install, source):
    python = os.environ.get("QMK1_NEWEST_PYTHON")
    if not python:
        pytest.skip("QMK1_NEWEST_PYTHON names no Python; .ci/run sets it")
    installation = install(PYTHONPATH="")
    installation.run(*UV, "venv", "--python", python, "venv")
    install_wheel(installation, source, "--constraint", PINS)
    assert_it_does_the_main_job(installation, source)


@pytest.mark.processes
@pytest.mark.skipif(sys.version_info >= (3, 13), reason="old releases have no wheels for it")
def test_so_it_does_with_the_lowest_versions_that_it_admits(install, source):
    installation = install(PYTHONPATH="")
    installation.run(*UV, "venv", "--python", sys.executable, "venv")
    lowest = ["--resolution", "lowest-direct", "--requirements", source / "pyproject.toml"]
    install_wheel(installation, source, *lowest)
    installed = installation.run(*UV, "pip", "freeze", "--python", "venv").stdout
    assert "pypdf==6.0.0" in installed.split()
    assert_it_does_the_main_job(installation, source)

    # Early releases of these libraries misread workbooks, which the main job does not show.
    tools = ["hypothesis", "odfpy", "pytest", "pytest-django", "xlwt"]
    installation.run(*UV, "pip", "install", "--python", "venv", *tools)
    files = ["reading/test_dialects.py", "comparisons/importing/test_workbook.py"]
    tests = [CHECKOUT / "tests" / file for file in files]
    installation.run("venv/bin/python", "-m", "pytest", "-p", "no:cacheprovider", "-q", *tests)


def install_wheel(installation, source, *options):
    installation.run(*UV, "build", "--wheel", "--out-dir", ".", source)
    [wheel] = installation.folder.glob("*.whl")
    into = ["--python", "venv", "--only-binary", ":all:"]
    installation.run(*UV, "pip", "install", *into, *options, wheel)


def assert_it_does_the_main_job(installation, source):
    folder = installation.folder
    if source.exists():
        shutil.rmtree(source)
    installation.program = [str(folder / "venv/bin/qmk1")]

    logins = demo_logins(installation.serve("--demo").output)
    staff = installation.visitor().log_in(*logins["Staff"])
    assets = re.findall(r'"(/static/[^"]+)"', staff.get("/").text)
    assert "/static/css/site.css" in assets
    for path in assets:
        assert staff.get(path).body == (CHECKOUT / path[1:]).read_bytes()
    for name in (*(path.stem for path in CHECKOUT.glob("docs/*.md")), "security-policy"):
        assert f'href="/manual/{name}/"' in staff.get("/manual/").text
    picture = "docs/images/result.png"
    assert staff.get(f"/manual/files/{picture}").body == (CHECKOUT / picture).read_bytes()

    shutil.copy(CHECKOUT / "examples/npl-2022.json", folder)
    installation.run("qmk1", "analyse", "npl-2022.json", "--report", "report.pdf")
    report = PdfReader(io.BytesIO((folder / "report.pdf").read_bytes()))
    assert "National Physical Laboratory" in " ".join(report.pages[0].extract_text().split())
    # The typeface comes from the print stylesheet, so that was found.
    assert "Liberation" in str(
        [f.get_object() for f in report.pages[0]["/Resources"]["/Font"].values()]
    )
    installation.run("qmk1", "verify", "report.pdf")


@pytest.mark.processes
@pytest.mark.parametrize("python", PYTHONS[1:])
def test_every_pin_has_a_wheel_for_each_python(install, python):
    wheels = ["--python-version", python, "--only-binary", ":all:", "--constraint", PINS]
    pinned = install().run(*UV, "pip", "compile", *wheels, CHECKOUT / "pyproject.toml")
    assert "numpy==" in pinned.stdout


@pytest.mark.parametrize("python", PYTHONS)
def test_requirements_txt_pins_every_dependency_and_names_no_host_or_path(python):
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    lines = [line for line in PINS.read_text().splitlines() if not line.startswith("#")]
    pins = {}
    for line in lines:
        name, version = re.fullmatch(r"([\w.-]+)==([\w.]+)(?: ; [^/]+)?", line).groups()
        if applies(Requirement(line), python):
            pins[name] = version
    for text in (*project["dependencies"], *project["optional-dependencies"]["test"]):
        wanted = Requirement(text)
        if not applies(wanted, python):
            continue
        pin = pins.get(canonicalize_name(wanted.name))
        assert pin and pin in wanted.specifier, f"{text} is not pinned: run scripts/pin"


def applies(requirement, python):
    where = {"python_version": python, "python_full_version": f"{python}.9"}
    return not requirement.marker or requirement.marker.evaluate(where)
