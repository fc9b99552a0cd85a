#!/bin/sh
# Builds main.go as a module of its own, as a filter outside suq is built, and uses it.
# SUQ_SOURCE names a checkout of suq, if this folder is not in one.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
source=${SUQ_SOURCE:-$here/../..}
if ! command -v go >/dev/null || [ ! -e "$source/go.mod" ]; then
	echo "This example needs Go, and a checkout of suq in SUQ_SOURCE." >&2
	exit 77
fi

mkdir -p sutpow-source
cp "$here/main.go" "$source/go.sum" sutpow-source
cat >sutpow-source/go.mod <<MOD
module sutpow

require suq v0.0.0
replace suq => "$source"
MOD
go build -C sutpow-source -mod=mod -o ../sutpow

./sutpow --help | grep power=
suqmod model=line traces=60 format=segy >line.sgy
./sutpow power=1.5 <line.sgy >gained.sgy

# suqflow checks its parameters and cuts its input like any other's.
echo '{input: line.sgy, output: sharded.sgy, steps: [./sutpow: {power: 1.5}]}' >flow.yaml
suqflow config=flow.yaml shards=3
cmp sharded.sgy gained.sgy

suqplot kind=compare before=line.sgy style=image width=800 height=400 <gained.sgy >gained.png
