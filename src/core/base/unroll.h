#pragma once

// Stands before a loop over a few vectors, which must be unrolled for those vectors to stay in registers.
#define PLUNGE_UNROLL _Pragma("GCC unroll 8")
