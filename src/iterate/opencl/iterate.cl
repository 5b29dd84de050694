// The kernel: each work item takes one point further along its orbit Z + d, by perturbation, rebasing and BLAs, as
// docs/maintainers/depth.md describes them. Plain iteration is perturbation about an orbit that stays at zero.
//
// It interprets the formula's opcodes, so one build serves every formula. A point pauses only at a checkpoint, and with
// all that it needs to go on, so its result does not depend on how the work is cut into launches.

typedef struct DeviceBla Bla;
typedef struct DeviceCheckpoint Checkpoint;
typedef struct DeviceOpcode Opcode;
typedef struct DeviceWalk Walk;

#define AT(Type, address) ((global const Type*)(it->heap + (address)))

// In steps of a narrow number. They are rough, and only decide when to pause.
enum { kMoveWork = 2, kWideStepWork = 4, kBlaWork = 8 };

// What a work item has to hand.
typedef struct {
  global const ulong* heap;
  global const struct DeviceJob* job;
  global struct DevicePoint* point;
  global struct DevicePair* tail;
  Complex dc;  // In wide form.
  Walk walk;
  int tangents;  // How many are carried.
  long tail_end;
  uint work;
} Item;

// Replaces X by |X|, and x by |X + x| - |X| without cancellation. A tangent is just reflected with X.
INLINE void fold(Number* reference, Number* offset, bool is_tangent) {
  if (is_negative(*reference)) *reference = minus(*reference), *offset = minus(*offset);
  if (!is_tangent && is_negative(plus(*reference, *offset)))
    *offset = minus(plus(plus(*reference, *reference), *offset));
}

// Returns f(Z + d) - f(Z) for a line f without its + c, from terms that are all as small as d. If d is a tangent, the
// terms in d^2 are left out, which gives the derivative at Z.
INLINE Complex apply_line(global const Opcode* opcode, Complex z, Complex d, bool is_tangent, bool wide) {
  Complex stored_z = z, stored_d = d;
  for (;; ++opcode) {
    const int kind = (int)opcode->kind;
    const bool is_last = kind == kOpAdd || opcode[1].kind == kOpAdd;
    if (kind == kOpSqr) {
      d = product(sum(z, is_tangent ? z : sum(z, d)), d);
      if (!is_last) z = product(z, z);
    } else if (kind == kOpMul) {
      d = sum(product(is_tangent ? z : sum(z, d), stored_d), product(stored_z, d));
      if (!is_last) z = product(z, stored_z);
    } else if (kind == kOpRot) {
      const Complex turn = in_form(of_floats(opcode->turn[0], opcode->turn[1]), wide);
      d = product(d, turn), z = product(z, turn);
    } else if (kind == kOpAbsX) {
      fold(&z.re, &d.re, is_tangent);
    } else if (kind == kOpAbsY) {
      fold(&z.im, &d.im, is_tangent);
    } else if (kind == kOpNegX) {
      z.re = minus(z.re), d.re = minus(d.re);
    } else if (kind == kOpNegY) {
      z.im = minus(z.im), d.im = minus(d.im);
    } else if (kind == kOpStore) {
      stored_z = z, stored_d = d;
    }
    d = in_form(d, wide);
    if (is_last) return d;
    z = in_form(z, wide);
  }
}

INLINE bool has_escaped(Complex z) {
  z = in_form(z, false);
  const Leading x = leading(z.re.mantissa), y = leading(z.im.mantissa);
  return !(fma(x, x, y * y) <= 256.0f * 256.0f);
}

// `references` holds Z before each step. Returns whether the point escaped between two steps, and then leaves z as d.
INLINE bool take_steps(Item* it, global const Complex* references, int count, bool wide) {
  const Complex dc = in_form(it->dc, wide);
  Complex d = in_form(it->walk.d, wide);
  for (int i = 0; i < count; ++i) {
    const Complex reference = in_form(references[i], wide), z = in_form(sum(reference, d), wide);
    if (i > 0 && has_escaped(z)) {
      it->walk.d = z;
      return true;
    }
    const ulong age = (ulong)(it->tail_end - 1 - it->walk.steps);
    if (age < kTailValues) {
      const Complex value = in_form(z, false);
      it->tail[age].re = value.re.mantissa, it->tail[age].im = value.im.mantissa;
    }
    global const Opcode* line = AT(Opcode, it->heap[it->job->lines + it->walk.phase]);
    for (int axis = 0; axis < it->tangents; ++axis) {
      global Complex* tangent = it->point->tangents + axis;
      *tangent = sum(apply_line(line, z, in_form(*tangent, wide), true, wide), in_form(it->job->dc_steps[axis], wide));
    }
    d = in_form(sum(apply_line(line, reference, d, false, wide), dc), wide);
    ++it->walk.steps;
    if (++it->walk.phase == it->job->phases) it->walk.phase = 0;
  }
  it->walk.d = d;
  return false;
}

// The longest of a checkpoint's BLAs that holds for an offset of this size, or 0. None may pass over a part of a tail.
INLINE uint longest_bla(const Item* it, global const Checkpoint* checkpoint, long size) {
  const long most_steps = it->tail_end > 0 ? it->tail_end - kTailValues - it->walk.steps : LONG_MAX;
  uint longest = 0;
  for (uint address = checkpoint->shortest_bla; address != 0; address = AT(Bla, address)->longer) {
    global const Bla* bla = AT(Bla, address);
    if (size >= bla->radius || it->job->reach >= bla->reach || bla->steps > most_steps) break;
    longest = address;
  }
  return longest;
}

// All of a BLA but its first step: d <- A d (1 + k_1 t + k_2 t^2 + k_3 t^3) + B dc, and the derivative of that.
INLINE void apply_bla(Item* it, global const Bla* bla) {
  const Complex d = in_form(it->walk.d, true);
  const Complex t = in_form(complex_of(number(d.re.mantissa, d.re.exponent + bla->term_exponent),
                                       number(d.im.mantissa, d.im.exponent + bla->term_exponent)),
                            false);
  for (int axis = it->tangents - 1; axis >= -1; --axis) {
    const bool is_tangent = axis >= 0;
    Complex value = is_tangent ? in_form(it->point->tangents[axis], true) : d;
    if (bla->has_terms) {
      Complex share = of_floats(0.0f, 0.0f);
      for (int k = 2; k >= 0; --k) {
        const float factor = is_tangent ? (float)(k + 2) : 1.0f;
        share = product(sum(share, of_floats(factor * bla->terms[k][0], factor * bla->terms[k][1])), t);
      }
      value = in_form(sum(value, product(value, in_form(share, true))), true);
    }
    const Complex dc = is_tangent ? in_form(it->job->dc_steps[axis], true) : it->dc;
    value = sum(mapped(bla->a, value), mapped(bla->b, dc));
    if (is_tangent)
      it->point->tangents[axis] = value;
    else
      it->walk.d = in_form(value, true);
  }
  it->walk.steps += bla->steps - 1;
  it->walk.phase = bla->phase;
}

// Brent's method, at the start of each lap: compares z with one earlier value, which is renewed ever more seldom.
INLINE bool repeats(const Item* it) {
  global struct DevicePoint* point = it->point;
  const Complex z = in_form(it->walk.d, true), mark = point->mark;
  const long change = size_of(in_form(sum(z, complex_of(minus(mark.re), minus(mark.im))), true));
  const long allowed = max(size_of(mark) + it->job->tolerance, (long)kZeroExponent * kOctave);
  if (point->laps > 0 && point->mark_phase == it->walk.phase && change < allowed) return true;
  if (popcount(++point->laps) == 1) point->mark = z, point->mark_phase = it->walk.phase;
  return false;
}

// Moves from checkpoint to checkpoint until the point's fate is known, or its work reaches `pause`. An escaped point is
// left with z as its d.
INLINE int follow(Item* it, uint pause, global struct DeviceReport* report) {
  global const struct DeviceJob* job = it->job;
  Walk* walk = &it->walk;
  const bool is_first_pass = it->tail_end == 0;
  global const Checkpoint* start;  // Of the page.
  for (;;) {
    start = AT(Checkpoint, it->heap[job->orbits + walk->orbit]) + walk->place.page;
    const uint within = walk->place.within;
    if (within > 0 && start->page == 0) break;
    global const Checkpoint* here = within > 0 ? AT(Checkpoint, start->page) + within : start;
    const long size = size_of(walk->d);
    const bool wide = size < job->least_narrow;
    const Complex z = in_form(sum(in_form(here->z, wide), in_form(walk->d, wide)), wide);

    if (walk->steps > 0 && has_escaped(z)) {
      walk->d = z;
      return kEscaped;
    }
    if (walk->steps >= (is_first_pass ? job->dwell : it->tail_end)) return kOutOfDwell;
    // Where z is nearer to zero than to Z, it becomes the offset from the start of an orbit, where Z is zero.
    const bool is_rebased = walk->orbit < job->phases && walk->place.page == 0 && within == 0;
    if (here->is_last || (!is_rebased && size_of(z) < size)) {
      walk->d = z, walk->orbit = walk->phase, walk->place.page = walk->place.within = 0;
      if (is_first_pass && repeats(it)) return kInside;
      continue;
    }
    if (is_first_pass && it->work >= job->most_work) return kLeftToProcessor;
    if (it->work >= pause) return kPaused;
    if (is_first_pass && job->wants_tails && walk->steps - it->point->newer.steps > kTailValues)
      it->point->older = it->point->newer, it->point->newer = *walk;

    uint bla = longest_bla(it, here, size);
    if (bla == 0 && within == 0) {
      if (start->page == 0) break;
      here = AT(Checkpoint, start->page);
      bla = longest_bla(it, here, size);
    }
    if (here->needs_exact_folds) return kLeftToProcessor;
    global const Complex* references = bla != 0 ? &here->z : AT(Complex, here->values);
    const int count = bla != 0 ? 1 : here->steps;
    if (wide ? take_steps(it, references, count, true) : take_steps(it, references, count, false)) return kEscaped;
    if (bla != 0) apply_bla(it, AT(Bla, bla));
    walk->place = bla != 0 ? AT(Bla, bla)->target : here->next;
    it->work += (bla != 0 ? kBlaWork : kMoveWork) + count * (wide ? kWideStepWork : 1);
  }
  // A request that another overwrites is made again in the next launch.
  const uint address = (uint)((global const ulong*)start - it->heap);
  atomic_xchg(&report->wanted_pages[walk->place.page % kMostWantedPages], address);
  atomic_inc(&report->stalled);
  return kWantsPage;
}

INLINE void begin(global struct DevicePoint* point, global const struct DeviceJob* job, Complex seed) {
  const Complex zero = in_form(of_floats(0.0f, 0.0f), true);
  const Walk walk = {job->is_julia ? seed : zero, 0, job->phases, 0, {0, 0}};
  point->walk = point->older = point->newer = walk;
  point->tangents[0] = job->first_tangents[0], point->tangents[1] = job->first_tangents[1];
  point->mark = zero;
  point->work = point->laps = point->mark_phase = 0;
  point->tail_end = 0;
}

// A work group lies within one slot, which is the second dimension. `running` lists each slot's points that are left,
// and `still_running` gains those that need another launch, so that work items stay busy as points end. Each point may
// do `allowance` of work.
kernel void iterate(global const struct DeviceJob* restrict jobs, global const ulong* restrict heap,
                    global const struct DevicePair* restrict seeds, global struct DevicePoint* restrict points,
                    global struct DeviceOutcome* restrict outcomes, global struct DevicePair* restrict tails,
                    global const uint* restrict running, global uint* restrict still_running,
                    global struct DeviceReport* restrict report, uint allowance) {
  const uint slot = (uint)get_group_id(1), first = slot * kSlotPoints, rank = (uint)get_global_id(0);
  global const struct DeviceJob* job = jobs + slot;
  if (rank >= job->running || job->is_cancelled) return;
  const uint index = job->is_new ? first + rank : running[first + rank];
  global struct DevicePoint* point = points + index;
  const Complex seed =
      in_form(complex_of(number(seeds[index].re, job->unit), number(seeds[index].im, job->unit)), true);
  if (job->is_new) begin(point, job, seed);

  Item it = {.heap = heap,
             .job = job,
             .point = point,
             .tail = tails + index * kTailValues,
             .dc = in_form(job->is_julia ? job->julia_dc : seed, true),
             .walk = point->walk,
             .tangents = point->tail_end == 0 ? job->tangents : 0,
             .tail_end = point->tail_end,
             .work = point->work};
  const int fate = follow(&it, it.work + allowance, report);

  if (fate != kPaused && fate != kWantsPage) {
    const struct DeviceOutcome outcome = {
        it.walk.d, {point->tangents[0], point->tangents[1]}, it.walk.steps, fate, it.work};
    if (it.tail_end == 0) outcomes[index] = outcome;
    if (it.tail_end > 0 || fate != kEscaped || !job->wants_tails) {
      atomic_inc(&report->ended[slot]);
      return;
    }
    // Now that its end is known, the point goes back to before its tail, and records that in a second pass.
    point->tail_end = it.walk.steps;
    it.walk = point->older;
    for (int age = 0; age < kTailValues; ++age) it.tail[age].re = it.tail[age].im = real_of(NAN);
  }
  point->walk = it.walk;
  point->work = it.work;
  still_running[first + atomic_inc(&report->running[slot])] = index;
}
