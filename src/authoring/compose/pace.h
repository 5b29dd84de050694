#pragma once

#include <vector>

#include "scene/plan/song.h"

namespace plunge::compose {

// How fast a film should go at each time: slowly in the quiet sections of its song, faster in the bars before a drop,
// and fastest in the loud ones. A route is first laid out in *even time*, as if there were no song.
class Pace {
 public:
  struct Stretch {
    double from;
    double pace;  // 1 at the loudest.
    bool begins_section = true;
    bool is_drop = false;  // It is much louder than the section before.

    bool is_quiet() const { return pace < 0.55; }
  };

  Pace(const Song& song, double from, double to);

  const std::vector<Stretch>& stretches() const { return stretches_; }
  double from() const { return stretches_.front().from; }
  double to() const { return to_; }
  double mean() const { return mean_; }
  // Both clocks agree at the film's ends.
  double even_time(double time) const;
  double time_at(double even_time) const;

 private:
  double end_of(size_t stretch) const { return stretch + 1 < stretches_.size() ? stretches_[stretch + 1].from : to_; }

  std::vector<Stretch> stretches_;
  double to_, mean_ = 0;
};

// The times of the first beats of bars.
std::vector<double> downbeats(const Song& song);

}  // namespace plunge::compose
