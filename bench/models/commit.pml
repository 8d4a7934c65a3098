/* See commit.tyco. */
#define N SIZE
chan prepare[N] = [1] of { bit };
chan decision[N] = [1] of { bit };
chan votes = [N] of { bit };
chan acks = [N] of { bit };
active [N] proctype Member() {
  bit vote, commit;
  chan asked = prepare[_pid], told = decision[_pid];
  xr asked; xr told;
  asked?_;
  if :: vote = 0 :: vote = 1 fi;
  votes!vote;
  told?commit;
  assert(commit <= vote);
  acks!1
}
active proctype Coordinator() {
  byte i;
  bit vote, commit = 1;
  xr votes; xr acks;
  atomic { for (i : 0 .. N - 1) { prepare[i]!1 } };
  for (i : 1 .. N) { atomic { votes?vote; commit = commit * vote; vote = 0 } };
  atomic { for (i : 0 .. N - 1) { decision[i]!commit } };
  for (i : 1 .. N) { acks?_ }
}
