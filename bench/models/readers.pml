/* See readers.tyco. */
#define N SIZE
bool counting, locked;
byte count, readers, writers;
active [N] proctype Reader() {
  do
  :: atomic {
       !counting -> counting = true;
       if :: count == 0 -> !locked; locked = true :: else fi;
       count++; counting = false
     };
     d_step { assert(writers == 0); readers++ };
     d_step { assert(writers == 0); readers-- };
     d_step { !counting -> count--; if :: count == 0 -> locked = false :: else fi }
  od
}
active [2] proctype Writer() {
  do
  :: d_step { !locked -> locked = true };
     d_step { assert(readers == 0 && writers == 0); writers++ };
     d_step { assert(readers == 0); writers-- };
     locked = false
  od
}
