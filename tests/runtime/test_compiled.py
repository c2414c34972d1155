import subprocess
import sys

import pytest

FILES = {
    "__init__.py": "",
    "constants.py": "HOURS = 52\n",
    "weights.py": "STANDING = 2\n",
    "formula.py": (
        "from metroopt.runtime.compiled import also_compiled\n"
        "from sample.weights import STANDING\n"
        "@also_compiled\n"
        "def felt(load):\n"
        "    return STANDING * load\n"
    ),
    "kernel.py": (
        "from metroopt.runtime.compiled import compiled\n"
        "from sample.constants import HOURS\n"
        "from sample.formula import felt\n"
        "@compiled\n"
        "def total(load):\n"
        "    return HOURS + felt(load)\n"
    ),
}


def answer_and_cache_hits(folder):
    program = "from sample.kernel import total; print(total(100), len(total.stats.cache_hits))"
    done = subprocess.run([sys.executable, "-B", "-c", program], cwd=folder, capture_output=True, check=True)
    return tuple(map(int, done.stdout.split()))


@pytest.fixture
def package(tmp_path):
    (tmp_path / "sample").mkdir()
    for name, source in FILES.items():
        (tmp_path / "sample" / name).write_text(source)
    return tmp_path / "sample"


def test_a_cached_kernel_follows_every_change_in_what_it_takes_from_other_files(package):
    assert answer_and_cache_hits(package.parent) == (252, 0)
    assert answer_and_cache_hits(package.parent) == (252, 1)
    for name, old, new, expected in (
        ("constants.py", "52", "48", 248),
        ("weights.py", "2", "3", 348),
        ("formula.py", "STANDING * load", "STANDING + load", 151),
    ):
        (package / name).write_text(FILES[name].replace(old, new))
        assert answer_and_cache_hits(package.parent) == (expected, 0)
