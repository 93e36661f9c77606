"""The process that `line_list` starts: lines go in, and a cross-section or a refusal comes out."""

import io
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from functools import cache
from typing import Any

import numpy as np


def _compute(request: Mapping[str, Any]) -> Any:
    import hapi

    molecule, atmospheres, temperature, wing = request["about"].tolist()
    table = {name: request[name] for name in request if name not in ("about", "grid")}
    table["local_iso_id"] = table["local_iso_id"].astype(int)
    table["molec_id"] = np.full(len(table["nu"]), int(molecule))
    # Looked up for each line, the partition sums would take most of the time.
    partition_sum = cache(hapi.PYTIPS)
    for isotopologue in sorted(set(table["local_iso_id"].tolist())):
        subject = f"isotopologue {isotopologue} of molecule {molecule:g}"
        if (molecule, isotopologue) not in hapi.ISO:
            return f"HITRAN knows no {subject}."
        try:
            partition_sum(int(molecule), isotopologue, temperature)
        except Exception:  # hapi raises nothing more particular
            return f"HITRAN has no partition sum for {subject} at {temperature:g} K."
    # A table that is put straight into hapi's memory needs no folder of files.
    hapi.LOCAL_TABLE_CACHE["lines"] = {"header": {}, "data": table}
    _, values = hapi.absorptionCoefficient_Voigt(
        SourceTables="lines",
        partitionFunction=partition_sum,
        Environment={"p": atmospheres, "T": temperature},
        Diluent={"air": 1.0},
        WavenumberGrid=request["grid"],
        WavenumberWing=wing,
        WavenumberWingHW=0,
        HITRAN_units=True,
    )
    return values if np.isfinite(values).all() else "Its lines give no finite cross-section."


def main() -> None:
    """Read a request from standard input, and write only the answer to standard output."""
    request = np.load(io.BytesIO(sys.stdin.buffer.read()))
    with redirect_stdout(io.StringIO()):
        answer = _compute(request)
    np.save(packed := io.BytesIO(), answer)
    sys.stdout.buffer.write(packed.getvalue())


if __name__ == "__main__":
    main()
