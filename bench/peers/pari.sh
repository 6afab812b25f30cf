#!/bin/sh
# Gives pari.gp its arguments: pari.sh OPERATION INPUT OUTPUT.
OPERATION=$1 INPUT=$2 OUTPUT=$3 exec gp -q -f -s 1G \
    -D parisizemax=8G -D nbthreads=1 -D debugmem=0 -D recover=0 "$(dirname "$0")/pari.gp"
