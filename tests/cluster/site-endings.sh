#!/bin/sh
# What a site has registered with the cluster ends with it, and keeps the program alive no longer.
. "$top_srcdir/tests/cluster/data/lib.sh"

broker broker

# ends PROCESS [LINE]...: a program that prints those lines, and ends by itself.
ends() {
    program p.tyco 'def Listen(c, r) = branch Subscribe["jobs", c] into { ok() = r![], error(why) = Fail[why] }
        and Serve(r) = Listen[fun(_, _, to) = new a Publish[to, "here", a], r]
        and Ask(r) = branch Request["jobs", "", 20000] into { ok(a) = io!puts[a] | r![], error(why) = io!puts[why] | r![] }
        and Offer(name, c, r) = branch Export[name, c] into { ok() = r![], error(why) = Fail[why] }
        and Own(name, r) = Offer[name, fun() => 7, r]
        and Find(name, r) = branch Import[name] into { ok(c) = let n = c![] in io!puti[n] | r![], error(why) = io!puts[why] | r![] }
        and Divide(n) = io!puti[1 / n]' "in let s = NewSite[] in $1"
    shift
    run 0 tyco p.tyco "$url"
    expect_lines stdout "$@"
}

nobody='nobody subscribes to that subject'
ends 'spawn Serve[] at s; Ask[]; Stop[s]; Ask[];' here "$nobody"
ends 'spawn Serve[] at s; spawn Divide[0] at s |
    branch Watch[s] into { failed(_) = Ask[]; inaction, stopped() = inaction }' "$nobody"
# Either the site that has subscribed ends, or that of the channel.
ends 'new c spawn Listen[c] at s; Stop[s]; Ask[];' "$nobody"
ends 'def Make(r) = new c r![c] in Listen[spawn Make[] at s]; Stop[s]; Ask[];' "$nobody"
# One that has only run out of work leaves its subscription, until the site that made it ends.
ends 'def Below(c, r) = spawn Listen[c, r] in new c
    (c?*(_, _, to) = new a Publish[to, "here", a]) | spawn Below[c] at s; Ask[]; Stop[s]; Ask[];' \
    here "$nobody"
# A later subscription does not get what was meant for one that has ended.
ends 'spawn Serve[] at s; Stop[s]; let t = NewSite[] in spawn Serve[] at t; Ask[]; Stop[t];' here

ends 'spawn Own["a"] at s; spawn Own["b"] at s; Find["b"]; Stop[s]; Find["a"];' 7 'nobody exports that name'
# An export lasts as long as its channel, whoever has made it.
ends 'spawn Offer["a", fun() => 8] at s; Stop[s]; Find["a"]; Exit[0]' 8

# A request that nobody answers.
program mute.tyco 'new c, answer Subscribe["jobs", c, answer] | Ready[answer] | c?*(_, _, _) = io!puts["asked"]'
serve mute tyco mute.tyco "$url"
ends 'def Long(r) = r![] | new a Request["jobs", "", 1000000, a] in spawn Long[] at s; Stop[s];'

# An object at another program's channel, and a call that the other keeps without answering.
program keeper.tyco 'new box, calls, keeper, answer
    keeper?*{ box(r) = r![box], call(r) = calls![r], put(n) = box![n + 0],
              answer() = calls?(r) = r![1] } |
    Export["keeper", keeper, answer] | Ready[answer]'
serve keeper tyco keeper.tyco "$url"
import='branch Import["keeper"] into { error(why) = Fail[why], ok(keeper) ='
ends "$import def Wait(box, r) = r![] | box?(n) = io!puti[n + 100]
    in let box = keeper!box[] in spawn Wait[box] at s; (box?(n) = io!puti[n]) | Stop[s]; keeper!put[5] }" 5
ends "$import def Wait(box, r) = r![] | box?(n) = io!puti[n] in spawn Wait[keeper!box[]] at s; Stop[s]; }"
ends "$import def Call(r) = r![] | io!puti[keeper!call[]] in spawn Call[] at s; Stop[s]; }"
expect_lines keeper.err
