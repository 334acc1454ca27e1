#!/usr/bin/env python3
"""Prints each station's mean rainfall. Its lines arrive together, since they are sorted by key."""
import sys
from itertools import groupby
from statistics import fmean

records = (line.rstrip("\n").split("\t") for line in sys.stdin)
for station, readings in groupby(records, key=lambda record: record[0]):
    print(f"{station}\t{fmean(float(millimetres) for _, millimetres in readings):.1f}")
