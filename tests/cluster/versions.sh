#!/bin/sh
# A peer of version 1 gets channels, and one of version 2 gets data. Bad data is dropped.
# WIRE_SEED gives another run.
. "$top_srcdir/tests/cluster/data/lib.sh"

command -v python3 >/dev/null || skip "needs python3"
broker broker
serve shop tyco shop.tyco "$url"
python3 -B "$data/versions.py" "$port" "${WIRE_SEED:-1}" || give_up "the server has not answered as it should"
expect_text shop.err 'dropped: its data holds itself'
expect_text shop.err 'dropped: the keys of a dict or set in it are not in order'
has_count shop.err 'dropped: its values do not have the types' 8 || give_up "too little was dropped"
