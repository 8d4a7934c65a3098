/* See server.tyco. The server takes any waiting request, so a request is a rendezvous. */
#define N SIZE
mtype = { open, close };
chan request = [0] of { mtype, byte };
chan reply[N] = [1] of { bool };
active [N] proctype Client() {
  bool admitted;
  chan answer = reply[_pid];
  xr answer;
  do
  :: request!open, _pid; answer?admitted;
     if :: admitted -> request!close, _pid; answer?_ :: else fi
  od
}
active proctype Server() {
  byte sessions, who;
  do
  :: atomic {
       request?open, who;
       if :: sessions < 3 -> sessions++; reply[who]!true :: else -> reply[who]!false fi;
       who = 0
     }
  :: atomic { request?close, who; assert(sessions > 0); sessions--; reply[who]!true; who = 0 }
  od
}
