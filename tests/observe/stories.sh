#!/bin/sh
# The philosophers' deadlock and the lost update are found, and the manual's chart is the real one.
. "$top_srcdir/tests/observe/data/lib.sh"

program <"$top_srcdir/tests/observe/data/table.tyco"
for order in '' --fifo; do
    echo 5 false >input
    outcomes 3 $order
    expect_lines found '"", "status": 0, "stuck": ["p.tyco:5:13"], "deadlock": ["p.tyco:3:50"]'
    echo 5 true >input
    outcomes 0 $order
    expect_lines found
done

program <"$top_srcdir/examples/lost-update.tyco"
outcomes 0
expect_lines found '"1\n", "status": 0, "stuck": []' '"2\n", "status": 0, "stuck": []'
schedule=$(sed -n 's/.*"1\\n".*"schedule": "\([^"]*\)".*/\1/p' stdout)
run 0 tyco-machine --replay="$schedule" --diagram=chart.svg p.tyb
cmp chart.svg "$top_srcdir/docs/lost-update.svg"
