/* See pipeline.tyco. */
#define N SIZE
chan link[N + 1] = [0] of { byte };
proctype Source() { byte item; do :: link[0]!item; item = (item + 1) % 3 od }
proctype Stage(chan self, next) { byte item; do :: self?item; next!item od }
proctype Sink() {
  byte item, due;
  do :: link[N]?item; d_step { assert(item == due); due = (due + 1) % 3; item = 0 } od
}
init {
  byte i;
  atomic { run Source(); for (i : 0 .. N - 1) { run Stage(link[i], link[i + 1]) }; run Sink() }
}
