// What the host and the kernel pass to each other. This file is both C++ and OpenCL C, so the two cannot disagree.
//
// Formulas and reference orbits lie in one buffer, the heap. An address counts its 8-byte words, and 0 is none.
#ifdef __cplusplus
#pragma once

#include <cstdint>

namespace plunge::opencl {
using Real = uint64_t;  // The bits of a double, or of two floats.
#else
#define int32_t int
#define uint32_t uint
#define int64_t long
#if FLOATS
typedef float2 Real;
#else
#pragma OPENCL EXTENSION cl_khr_fp64 : enable
typedef double Real;
#endif
#endif

enum {
  kSlotPoints = 4096,  // A job has a slot for so many points in each buffer.
  kMostSlots = 64,
  kMostWantedPages = 64,  // In one launch.
  kTailValues = 31,       // Of z, before the one that escapes.
  // Below every real exponent, and far enough from the type's limit to be added to itself.
  kZeroExponent = -(1 << 29),
  // Magnitudes are compared by their size keys: the exponent times this, plus the leading bits of the fraction.
  kOctave = 1 << 20,
};

// mantissa x 2^exponent. In narrow form the exponent is 0. In wide form the mantissa's magnitude is in [1, 2).
struct DeviceNumber {
  Real mantissa;
  int32_t exponent;
};

struct DeviceComplex {
  struct DeviceNumber re, im;
};

// The operations of a line, and the + c that ends it.
enum { kOpStore, kOpSqr, kOpMul, kOpAbsX, kOpAbsY, kOpNegX, kOpNegY, kOpRot, kOpAdd };

struct DeviceOpcode {
  float turn[2];
  int64_t kind;
};

// A checkpoint, by its page and its number in that page.
struct DevicePlace {
  uint32_t page, within;
};

// An orbit is an array of the checkpoints that its pages start at, with the BLAs that cross whole pages. A page is an
// array of its own checkpoints, and is in the heap only once a point has asked for it.
struct DeviceCheckpoint {
  struct DeviceComplex z;
  uint32_t shortest_bla;
  // In an orbit's array:
  uint32_t page;
  int32_t is_last;
  // In a page's array:
  uint32_t values;  // Z before each step to the next checkpoint.
  int32_t steps;
  int32_t needs_exact_folds;  // A point that comes here is left to the processor.
  struct DevicePlace next;
};

// See Bla.
struct DeviceBla {
  int64_t radius, reach;  // Size keys.
  int64_t steps;
  uint32_t longer;
  uint32_t phase;  // At its target.
  struct DevicePlace target;
  struct DeviceNumber a[4], b[4];  // By rows, in wide form.
  int32_t has_terms, term_exponent;
  float terms[3][2];
};

// The points of one batch.
struct DeviceJob {
  // The derivatives of the first d and of dc, along the batch's x and y.
  struct DeviceComplex first_tangents[2], dc_steps[2];
  struct DeviceComplex julia_dc;  // The same for all points of a Julia set.
  int64_t dwell;
  // Size keys: of the largest dc; of the least d in narrow form; and, less that of 1, of the share of |z| within which
  // an orbit counts as repeating.
  int64_t reach, least_narrow, tolerance;
  uint32_t phases;
  uint32_t lines;   // Holds the address of each phase's opcodes.
  uint32_t orbits;  // Holds that of each phase's orbit, and then that of the orbit where points begin.
  int32_t unit;     // The exponent of the seeds.
  int32_t is_julia, tangents, wants_tails;
  uint32_t most_work;  // A point that takes more is left to the processor.
  uint32_t running;    // How many points are left.
  int32_t is_new, is_cancelled;
};

// A point's dc, or in a Julia set its first d; and a value in its tail.
struct DevicePair {
  Real re, im;
};

// How far a point has come.
struct DeviceWalk {
  struct DeviceComplex d;
  int64_t steps;
  uint32_t orbit, phase;
  struct DevicePlace place;
};

// What a point keeps from one launch to the next. It never leaves the device.
struct DevicePoint {
  struct DeviceWalk walk;
  struct DeviceComplex tangents[2];  // The derivatives of z along the batch's x and y.
  uint32_t work;
  // For cycle detection: z at the start of an earlier lap.
  uint32_t laps, mark_phase;
  struct DeviceComplex mark;
  // For the tail: two earlier states, and while it is being recorded the step that escaped.
  struct DeviceWalk older, newer;
  int64_t tail_end;
};

enum { kPaused, kWantsPage, kEscaped, kInside, kOutOfDwell, kLeftToProcessor };

struct DeviceOutcome {
  struct DeviceComplex z, tangents[2];
  int64_t steps;
  int32_t fate;
  uint32_t work;
};

// What a launch leaves for the host to do.
struct DeviceReport {
  uint32_t running[kMostSlots];
  uint32_t ended[kMostSlots];               // With `running`, this accounts for every point that was launched.
  uint32_t stalled;                         // How many of the running points wait for a page.
  uint32_t wanted_pages[kMostWantedPages];  // The addresses of their entries in their orbits' arrays.
};

#ifdef __cplusplus
}  // namespace plunge::opencl
#endif
