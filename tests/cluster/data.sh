#!/bin/sh
# Data goes to another program by copy, unless that program could tell.
. "$top_srcdir/tests/cluster/data/lib.sh"

# data_program FILE LINE...: as `program`, with more modules.
data_program() {
    program "$@"
    { echo 'import "dict" as dict import "set" as set import "map"' && cat "$1"; } >edited
    mv edited "$1"
}

broker broker
serve shop tyco shop.tyco "$url"
data_program client.tyco 'let ok(shop) = Import["shop"] in
    def Double(n, t) => if n = 0 then t else Double[n - 1, #node[t, t]]
    def Deep(n, t) => if n = 0 then t else Deep[n - 1, #node[t, #leaf[]]] in
    let order = shop!order[#{item: "tea", count: 2, notes: array.New[1, "hot"]}] in
    io!puts["\(order.count + 0) \(order)"];
    let d, has = shop!stock[dict.FromList[[#[#[2, "b"], 1], #[#[1, "a"], 2]]], set.FromList[[3, 1]]] in
    io!puts["\(dict.Size[d]) \(dict.Keys[d]) \(not has)"];
    io!puts["\(shop!depth[Double[200, #leaf[]]] + 0) \(shop!depth[Deep['$long', #leaf[]]] + 0)"];
    io!puts[shop!kind[#known[1]]];
    io!puts[shop!kind[#strange[[1.5], #{a: true}, set.FromList[["x"]]]]];
    io!puts[shop!name[#{age: 3, name: "Ada", tags: [#new[]]}]];
    (branch shop!echo[#odd[7, fun(n) => n + 1]] into { #odd[n, f] = io!puti[f![n]], _ = io!puts["lost"] });
    io!puti[shop!call[fun(r) => r.n + 1]]; Exit[0]'
expect_answers() {
    expect_lines stdout '4 #{count: 4, item: "tea", notes: <array>}' '3 [#[0, "z"], #[1, "a"], #[2, "b"]] false' \
        "200 $long" 'known 1' "other #strange[[1.5], #{a: true}, $(tyco shown.tyco)]" \
        'Ada! of #{age: 3, name: "Ada", tags: [#new[]]}' 8 2
    expect_lines stderr
    expect_lines shop.err
}
echo 'import "set" io!puts["\(FromList[["x"]])"]' >shown.tyco
run 0 tyco client.tyco "$url"
expect_answers

program wrong.tyco 'branch Import["shop"] into { error(why) = Fail[why], ok(shop) = io!puti[shop!order[#{item: "tea"}].price] }'
run 1 tyco wrong.tyco "$url"
expect_text stderr 'the types disagree'

# A copy outlives the program that made it.
program last.tyco 'let ok(lists) = Import["lists"] in let #[n, xs] = lists!pair[5] in
    lists!quit[] | branch Watch[Home[lists]] into { failed(why) = Fail[why],
      stopped() = branch xs into { [a, b] = io!puti[n + a + b], _ = Fail["no list"] } }'
run 0 tyco last.tyco "$url"
expect_lines stdout 8
finish 0 shop

run 0 tyco-compile --native -o native-shop shop.tyco
serve shop ./native-shop "$url"
run 0 tyco client.tyco "$url"
expect_answers

# A program passes on data that it has no type for. If the next one wants a channel, it serves that.
program maker.tyco 'new maker, answer Export["maker", maker, answer] | Ready[answer] |
    maker?*{ get() => #odd[[1, 2], #[3, "x"]] }'
serve maker tyco maker.tyco "$url"
program blind.tyco 'let ok(maker) = Import["maker"] in let ok(reader) = Import["reader"] in
    io!puti[reader!put[maker!get[]]]; Exit[0]'
program curious.tyco 'let ok(maker) = Import["maker"] in let ok(reader) = Import["reader"] in
    let v = maker!get[] in branch v into { #mine[] = Exit[1], _ = io!puts["\(v)"]; io!puti[reader!put[v]]; Exit[0] }'
for first in '' 'let _ = Home[v] in'; do
    program reader.tyco "new reader, answer Export[\"reader\", reader, answer] | Ready[answer] | reader?*{
        put(v) => $first branch v into { #odd[[a, b], #[c, s]] = a + b + c + text.Length[s], _ = 0 } }"
    serve reader tyco reader.tyco "$url"
    run 0 tyco blind.tyco "$url"
    expect_lines stdout 7
    run 0 tyco curious.tyco "$url"
    expect_lines stdout '#odd[[1, 2], #[3, "x"]]' 7
    stop reader
done

# What the receiver may use as a key stays, whether or not it knows the labels; a dict's keys don't.
data_program asker.tyco 'let ok(keys) = Import["keys"] in let key = #[1, 2] in
    io!puts["\(not keys!same[key, key]) \(not keys!same[key, #[1, 2]])"];
    io!puti[keys!size[set.FromList[[#[1, 2], #[0, 0]]]]]; keys!quit[] | Exit[0]'
for type in '#[int, int]' '#other[] | ..'; do
    data_program keys.tyco "new keys, answer Export[\"keys\", keys, answer] | Ready[answer] | keys?*{
        same(a: $type, b) => let table = HashMap[] in table!put[a, 0];
          branch table!get[b] into { some(_) = true, none() = false },
        size(s: set(#[int, int])) => set.Size[s], quit() = Exit[0] }"
    serve keys tyco keys.tyco "$url"
    run 0 tyco asker.tyco "$url"
    expect_lines stdout 'false true' 2
    finish 0 keys
done
