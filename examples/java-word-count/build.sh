#!/bin/sh
# Compiles src/ into lib/word-count.jar. It needs a JDK, and `windrow` on PATH or in $WINDROW.
set -eu
cd "$(dirname "$0")"
hadoop=$(${WINDROW:-windrow} classpath)
classes=$(mktemp -d)
trap 'rm -r "$classes"' EXIT
javac --release 17 -cp "$hadoop" -d "$classes" src/example/*.java
mkdir -p lib
jar --create --file lib/word-count.jar -C "$classes" .
