/* Finds the call whose arguments are being typed, in a TyCO text that need not parse. */
#ifndef COMPILER_TYCO_OPEN_CALL_H
#define COMPILER_TYCO_OPEN_CALL_H

#include "compiler/language.h"

/* As `find_call` in struct notation. */
bool tyco_find_call(const char *text, uint32_t place, struct open_call *call);

#endif
