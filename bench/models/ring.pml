/* See ring.tyco. */
#define N SIZE
chan tokens[N] = [1] of { bit };
chan wants[N] = [1] of { bit };
chan grants[N] = [1] of { bit };
chan dones[N] = [1] of { bit };
byte inside;
proctype Station(chan token, next, want, grant, done) {
  xr token; xr want; xs grant; xr done;
  do
  :: want?_; token?_; grant!1; done?_; next!1
  :: token?_; next!1
  od
}
proctype User(chan want, grant, done) {
  xs want; xr grant; xs done;
  do :: want!1; grant?_; d_step { assert(inside == 0); inside++ }; inside--; done!1 od
}
init {
  byte i;
  atomic {
    for (i : 0 .. N - 1) {
      run Station(tokens[i], tokens[(i + 1) % N], wants[i], grants[i], dones[i]);
      run User(wants[i], grants[i], dones[i])
    };
    tokens[0]!1
  }
}
