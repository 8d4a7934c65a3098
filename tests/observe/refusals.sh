#!/bin/sh
# What can't be observed is refused, with the way out.
. "$top_srcdir/tests/observe/data/lib.sh"

echo 'io!puti[1]' | tyco-compile -
for option in --trace --stuck --diagram=a.svg --seed=1 --explore --replay=u0; do
    run 2 tyco-machine $option a.tyb
    expect_text stderr -O0
done

echo 'io!puti[1]' | program
for options in '--explore --seed=1' '--explore --stuck' '--replay=u0 --seed=1' --json --fifo \
    --seed=x --seed=-1 '--explore --max-states='; do
    # shellcheck disable=SC2086 # several options
    run 2 tyco-machine $options p.tyb
done

# A program that has no model is told which of its calls is the cause.
printf 'import "time"\nio!puts["a"];\nlet t = Elapsed[] in io!puti[Now[]]\n' | program
run 2 tyco-machine --explore p.tyb
expect_text stderr 'p.tyco:3:9: '
expect_text stderr Elapsed
expect_text stderr --simulate
printf 'import "file"\nlet ok() = Remove["absent"] in inaction\n' | program
run 2 tyco-machine --explore p.tyb
expect_text stderr 'p.tyco:2:12: '
expect_text stderr Remove
