import os
import re
import subprocess
import sys

import numpy as np
from PIL import Image

import mtkit as mt


def test_the_demo_is_exact_and_far_above_the_bottleneck_with_nothing_compiled(tmp_path):
    environment = os.environ | {"NUMBA_DISABLE_JIT": "1", "PYTHONIOENCODING": "cp437"}
    command = [sys.executable, "-m", "mtkit", "demo"]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, check=True)
    out = done.stdout.decode("cp437")
    T, G = (mt.from_array(mt.datasets.portrait(quality)) for quality in (None, 50))
    distance, bottleneck = mt.distance(T, G).upper, mt.bottleneck(T, G)
    assert re.search(rf"interleaving distance +{distance:g} \(exact\)", out)
    assert re.search(rf"bottleneck distance +{bottleneck:g} ", out)
    assert distance > 1.5 * bottleneck
    assert np.asarray(Image.open(tmp_path / "mtkit-demo.png").convert("L")).std() > 20
