#!/usr/bin/env bash
# A solver for instances of one cluster, called u and a number, and ten sites, s0 to s9. The higher
# a site's number, the more it costs. The arguments are how to pick a site, and a seed.
set -eu
[[ $(</dev/stdin) =~ \"u([0-9]+)\" ]]
number=${BASH_REMATCH[1]}
RANDOM=$((${2:-0} + 7919 * number))
site=$((RANDOM % 10))
case $1 in
crash-if-dear) ((site < 5)) ;;
even) site=$((number % 2 * 9)) ;;
odd) site=$((9 - number % 2 * 9)) ;;
steady) site=2 ;;
fragile) site=0 && ((number % 4 == 0)) ;;
heavy) site=$((number == 0 ? 9 : 1)) ;;
best) site=0 ;;
esac
echo '{"assignments": [{"data_center": "s'$site'", "user_cluster": "u'"$number"'", "units": 1}]}'
