#!/usr/bin/env python3
"""Turns "station,day,millimetres" into the station, a tab and the rainfall."""
import sys

for line in sys.stdin:
    station, _day, millimetres = line.rstrip("\n").split(",")
    if millimetres:
        print(f"{station}\t{millimetres}")
    else:
        print("reporter:counter:Rainfall,Missing readings,1", file=sys.stderr)
