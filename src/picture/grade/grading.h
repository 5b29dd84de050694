#pragma once

#include "picture/grade/halo.h"
#include "scene/colour/grade.h"
#include "scene/plan/timeline.h"

namespace plunge {

Grade grade_at(const Timeline& timeline, double time);

// Grades a whole picture, on the threads of the caller's TBB arena. docs/reference/looks.md gives the steps.
void apply_grade(const Grade& grade, Picture& picture);

// The same for the rows from `top` of a picture that is `height` high. `halo` is the whole picture's, if there is a
// glow.
void apply_grade(const Grade& grade, const Halo* halo, int64_t top, int height, Picture& rows);

}  // namespace plunge
