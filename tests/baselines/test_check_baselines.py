import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "scripts" / "check_baselines.py"


def test_failures_and_wrong_ties_count_against_a_method(tmp_path):
    published, results = tmp_path / "published.csv", tmp_path / "pairs.csv"
    published.write_text(
        "benchmark,pair,method,score\nAN,1,CAM,2\nAN,2,CAM,-1\nTue,1,CAM,0\nTue,2,CAM,1\nAN,1,IGCI,-3\n"
    )
    results.write_text(
        "dataset,pair,method,score\nAN,1,CAM,5\nAN,2,CAM,-4\nTue,1,CAM,-1\nTue,2,CAM,\nAN,1,IGCI,-1\n"
    )
    run = subprocess.run([sys.executable, SCRIPT, published, results], capture_output=True, text=True)
    assert "| CAM | 100 | 0 | **50.0** | 4 | 97 |" in run.stdout
    assert (run.returncode, run.stderr) == (1, "Below the required agreement: CAM\n")
