"""Damages the files that astropy and pandas write, and reads them with the native library.

    PYTHONPATH=python python3 tests/python/fuzz_tables.py --trials 100000 --seed 2

Each must give finite numbers or a one-line ValueError. A file that does not is kept, and so is the
one being read if the process crashes, or is ended since fifty files took a minute.
"""
import argparse
import base64
import faulthandler
import gzip
import io
import random
import re
import sys
import tempfile
import warnings
import zipfile
from pathlib import Path

import numpy as np

import nestgp
import random_tables

TOKENS = [*(bytes([c]) for c in b"\"'\n\r\t ,;|&#\\$-+.:/()[]{}<>!*=?019eDTQ\0\xff"), b"nan",
          b"inf", b"1e308", b"-1", b"99999999999999999999", b"2147483647", b"&a;", b"<TD/>",
          b"2024-02-30", b"23:59:60", b"*a", b"&a ", b"0D", b"999999999A", b"3x*", b"XFD1048576"]
OPTIONS = [{}, {}, {"x": 1, "y": 2}, {"y": 3, "error": 2}, {"group": 1}, {"where": "2 > 0"},
           {"where": "1 != g", "columns": 3}]


def mutate(data, other, draw):
    data = bytearray(data)
    for _ in range(draw.choice([1, 1, 2, 5])):
        at, length = draw.randrange(len(data) + 1), draw.choice([1, 1, 4, 30, 200])
        token, kind = draw.choice(TOKENS), draw.randrange(7)
        values = [match.span() for match in re.finditer(rb"[-\w.*]+", data)] if kind < 2 else []
        if values:
            # Words are what headers are made of, and a FITS card must keep its length.
            start, end = draw.choice(values)
            token = bytes(data[slice(*draw.choice(values))]) if kind else token
            is_fits = data.startswith(b"SIMPLE")
            data[max(0, end - len(token)) if is_fits else start:end] = token
        elif kind == 2:
            data[at:at + 1] = bytes([draw.randrange(256)])
        elif kind == 3:
            data[at:at + len(token)] = token
        elif kind == 4:
            data[at:at] = token * draw.choice([1, 1, 1, 300])
        elif kind == 5:
            del data[at:at + length]
        else:
            start = draw.randrange(len(other) + 1)
            data[at:at] = other[start:start + length]
    return bytes(data)


def damage(data, other, draw):
    """Mostly inside the compression or the base64, whose own checks would stop all else."""
    stream = re.search(rb'(?<="base64">)[^<]+', data)
    if draw.random() < 0.15:
        return mutate(data, other, draw)
    if data.startswith(b"\x1f\x8b"):
        return gzip.compress(mutate(gzip.decompress(data), other, draw), 1)
    if data.startswith(b"PK"):
        packed = io.BytesIO()
        with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(packed, "w") as new:
            names = old.namelist()
            victim = draw.choice([name for name in names if "Props" not in name
                                  and "theme" not in name] + 4 * [n for n in names if "sheet" in n])
            for name in names:
                part = old.read(name)
                new.writestr(name, mutate(part, other, draw) if name == victim else part)
        return packed.getvalue()
    if stream and draw.random() < 0.5:
        inner = mutate(base64.b64decode(stream[0]), other, draw)
        return data[:stream.start()] + base64.b64encode(inner) + data[stream.end():]
    return mutate(data, other, draw)


def fault(path, options):
    """What is wrong with the way a file is read, or None."""
    try:
        table = nestgp.read_table(path, **options)
    except ValueError as refusal:
        return repr(refusal) if "\n" in str(refusal) else None
    except Exception as failure:
        return repr(failure)
    arrays = [array for array in (*table, *table.columns.values()) if array is not None]
    is_sound = all(np.isfinite(array).all() and len(array) == len(table.y) > 0 for array in arrays)
    return None if is_sound else "numbers that are not finite, or lengths that differ"


def fuzz(folder, seed, trials, tables, watch=False):
    """The failures, each with the file that shows it."""
    kinds = [kind for kind in random_tables.WRITERS if not kind.endswith(("parquet", "hdf5"))]
    files = [path.read_bytes() for kind in kinds for _, path, _ in random_tables.written(
        kind, range(seed * tables, (seed + 1) * tables), folder)]
    draw, current, failures = random.Random(seed), folder / "current", []
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for trial in range(trials):
            current.unlink(missing_ok=True)  # Rewriting a file makes some file systems wait.
            current.write_bytes(damage(draw.choice(files), draw.choice(files), draw))
            if watch and trial % 50 == 0:
                faulthandler.dump_traceback_later(60, exit=True)
            if cause := fault(current, options := draw.choice(OPTIONS)):
                failures.append(f"{current.rename(folder / f'failure-{trial}')} {options}: {cause}")
    return failures


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--trials", type=int, default=20_000)
    parser.add_argument("--seed", type=int, default=1)
    given, work = parser.parse_args(), Path(tempfile.mkdtemp(prefix="nestgp-fuzz-"))
    print(f"The files are in {work}.", flush=True)
    found = fuzz(work, given.seed, given.trials, tables=10, watch=True)
    print(*found, f"{given.trials - len(found)} passed, {len(found)} failed", sep="\n")
    sys.exit(bool(found))
