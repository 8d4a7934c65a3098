/* See buffer.tyco. */
#define N SIZE
byte vacant = 4, filled, level;
active [N] proctype Producer() {
  do :: d_step { vacant > 0 -> vacant-- }; d_step { assert(level < 4); level++ }; filled++ od
}
active [N] proctype Consumer() {
  do :: d_step { filled > 0 -> filled-- }; d_step { assert(level > 0); level-- }; vacant++ od
}
