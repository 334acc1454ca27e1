#!/bin/sh
# Compiles src/ into lib/word-count.jar. It needs a JDK, and `windrow` on PATH or in $WINDROW.
set -eu
cd "$(dirname "$0")"
classes=$(mktemp -d)
trap 'rm -r "$classes"' EXIT
javac --release 17 -cp "$(${WINDROW:-windrow} classpath)" -d "$classes" src/example/*.java
mkdir -p lib
jar --create --file lib/word-count.jar -C "$classes" .
